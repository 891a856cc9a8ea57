#pragma once

#include <optional>
#include <string>
#include <vector>

#include "circuit/base/budget.hpp"
#include "circuit/builder.hpp"
#include "compiler/formula/part_label.hpp"

namespace tracekc::parts {

struct MergeOptions {
  /// The parts need only make up the smallest part that they were all split from. The result is
  /// then the circuit of that part, fit to be merged in its turn.
  bool as_part = false;
  Budget budget = {};
};

/// Joins the circuits of a formula's parts into one decision-DNNF. It takes them one at a time, in
/// any order, and holds each distinct node once.
class Merger {
 public:
  explicit Merger(const MergeOptions& options = {}) : options_(options) {}

  /// Throws an InputError that names `file` unless `circuit` is what `compile` made of a part.
  void add(const Circuit& circuit, const std::string& file);
  /// Forgets the parts that were added and lie within `label`.
  void remove_within(const Label& label);
  [[nodiscard]] std::size_t size() const { return parts_.size(); }

  /// The circuit of the formula, with its names, weights and shown set. Throws an InputError that
  /// names the culprit where a part is missing, repeated, inside another, or from another formula
  /// or split.
  [[nodiscard]] Circuit finish() &&;

 private:
  struct Part {
    Label label;
    std::string file;
    /// The part's circuit with its cube substituted.
    NodeId root;
    /// Whether its variables have the names of `variables_`.
    bool named_alike;
  };

  MergeOptions options_;
  CircuitBuilder builder_;
  std::vector<Part> parts_;
  /// Those of the first part, and its file.
  std::optional<Variables> variables_;
  std::string first_file_;
};

}  // namespace tracekc::parts
