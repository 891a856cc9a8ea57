#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/classic/assignment.hpp"
#include "compiler/classic/cache.hpp"
#include "compiler/structure/hypergraph.hpp"

namespace tracekc::classic {

struct Branching {
  /// A static order of all variables, the one decided first first. Empty for the dynamic order:
  /// a variable of a unit clause, or else the one in the most and shortest clauses.
  std::vector<Vertex> order = {};
  Advice advice = {};
};

/// What is left of the clauses or factors of a problem, its edges, under an assignment.
/// A component is a range in one array of edges. Splitting it only permutes that range, so all
/// the components along a branch of the search take linear space together.
class Residual {
 public:
  struct Part {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    /// Its next variable, and how that ranks against those of other parts: the lowest goes first.
    Vertex variable = kNoVertex;
    double rank = 0;
  };
  struct Split {
    /// An edge has become zero. Nothing else is filled in then.
    bool violated = false;
    std::vector<Part> parts;
    /// The edges that have become constant.
    std::vector<std::uint32_t> settled;
    /// The open variables that are in no part.
    std::vector<Vertex> freed;
  };

  Residual(const Residual&) = delete;
  Residual& operator=(const Residual&) = delete;
  virtual ~Residual() = default;

  [[nodiscard]] Assignment& assignment() { return assignment_; }
  [[nodiscard]] Part whole() const { return {0, static_cast<std::uint32_t>(edges_.size())}; }
  /// ToComponents, once `part.variable` is set; without `decompose`, at most one part results.
  /// The result lasts until the next call.
  const Split& split(const Part& part, bool decompose);
  /// The part's variables, which imply the edges that are untouched, and then its other edges.
  const Key& key(const Part& part);

 protected:
  enum class Fate : std::uint8_t { Open, Settled, Violated };

  Residual(Hypergraph shape, const Branching& branching);

  [[nodiscard]] virtual Fate fate(std::uint32_t edge) = 0;
  /// Appends what is left of an open edge. No description is a prefix of another.
  virtual void describe(std::uint32_t edge, Key& text) = 0;
  /// Whether the edge can rule out a state of its last open variable.
  [[nodiscard]] virtual bool is_hard(std::uint32_t edge) const = 0;

 private:
  [[nodiscard]] std::span<const std::uint32_t> edges_in(const Part& part) const {
    return std::span(edges_).subspan(part.begin, part.end - part.begin);
  }
  [[nodiscard]] std::size_t open_variables(std::uint32_t edge) const;
  void list_variables(const Part& part);
  void find_components(const Part& part);
  void choose_variable(Part& part);

  Hypergraph shape_;
  Rows<std::uint32_t> edges_of_;
  std::vector<Vertex> positions_;
  Advice advice_;
  Assignment assignment_;
  std::vector<std::uint32_t> edges_;
  Split split_;
  Key key_;

  /// A mark counts while it equals `stamp_`.
  std::uint64_t stamp_ = 0;
  std::vector<std::uint64_t> edge_marks_;
  std::vector<std::uint64_t> variable_marks_;
  std::vector<Vertex> variables_;
  std::vector<double> scores_;
};

}  // namespace tracekc::classic
