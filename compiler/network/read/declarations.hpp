#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "circuit/base/error.hpp"
#include "circuit/base/source.hpp"
#include "compiler/network/network.hpp"

namespace tracekc {

/// Gathers a Bayesian network's variables and tables from a file, and makes the checks that are
/// the same in every format. Each `line` is where an error is reported.
class Declarations {
 public:
  explicit Declarations(const Source& source) : source_(&source) {}

  [[nodiscard]] const Network& network() const { return network_; }
  void add_variable(std::string_view name, std::vector<std::string> states, std::size_t line);
  /// The scope of the table for `family`, which is a child and then its parents: the child is last.
  /// Its table is within the limits.
  [[nodiscard]] std::vector<VariableId> scope_of(const std::vector<std::string_view>& family,
                                                 std::size_t line);
  /// Fails unless `factor` has as many values as its scope asks for.
  void check_size(const Factor& factor, std::size_t line) const;
  void add_table(Factor factor, std::size_t line);
  /// Checks that every variable has a table, and that the arcs have no cycle.
  [[nodiscard]] Network finish(const Diagnostics& diagnostics) &&;

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const;

 private:
  static constexpr std::size_t kNoTable = ~std::size_t{0};

  void refuse_cycle() const;

  const Source* source_;
  Network network_;
  std::unordered_map<std::string, VariableId> by_name_;
  /// By variable: where it is declared, and which factor is its table.
  std::vector<std::size_t> lines_;
  std::vector<std::size_t> tables_;
  std::vector<std::size_t> factor_lines_;
  std::size_t states_ = 0;
  double entries_ = 0;
};

/// The end of a message on a table or row with more `entries` than it should have.
[[nodiscard]] const char* decimal_comma_hint(std::span<const double> entries, std::size_t wanted);

/// Warns once if any rows, which run over a factor's last variable, do not sum to 1.
/// `lines` tells where each factor is in `source`.
void warn_of_row_sums(const Network& network, const Source& source,
                      const std::vector<std::size_t>& lines, const Diagnostics& diagnostics);

}  // namespace tracekc
