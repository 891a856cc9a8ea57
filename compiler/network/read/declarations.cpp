#include "compiler/network/read/declarations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>

#include "circuit/base/reading.hpp"
#include "compiler/network/state_index.hpp"

namespace tracekc {
namespace {

/// How many entries a file may stand for without writing them, as a `default` row does.
constexpr double kMaxUnwrittenEntries = 1U << 24U;

}  // namespace

void Declarations::add_variable(std::string_view name, std::vector<std::string> states,
                                std::size_t line) {
  if (name.empty()) fail(line, "this variable has no name; give it one");
  const auto [place, is_new] = by_name_.emplace(name, network_.num_variables());
  if (!is_new) {
    fail(line, fmt::format("variable {} is declared again, after line {}; remove or rename one",
                           quoted(name), lines_[place->second]));
  }
  if (states.empty()) fail(line, fmt::format("variable {} has no states; list them", quoted(name)));
  std::unordered_set<std::string_view> seen;
  for (const std::string& state : states) {
    if (seen.insert(state).second) continue;
    fail(line, fmt::format("variable {} has two states named {}; rename one", quoted(name),
                           quoted(state)));
  }
  states_ += states.size();
  if (states_ > kMaxStates) fail(line, fmt::format("beyond the limit of {} states", kMaxStates));
  const auto size = static_cast<State>(states.size());
  network_.variables.push_back({std::string(name), size, std::move(states)});
  lines_.push_back(line);
  tables_.push_back(kNoTable);
}

std::vector<VariableId> Declarations::scope_of(const std::vector<std::string_view>& family,
                                               std::size_t line) {
  if (family.empty()) fail(line, "this table is for no variable; name one");
  std::vector<VariableId> scope;
  std::unordered_set<VariableId> seen;
  for (const std::string_view name : family) {
    const auto found = by_name_.find(std::string(name));
    scope.push_back(at_line(source_->name(), line, [&] {
      return found != by_name_.end() ? found->second
                                     : StateIndex(network_.variables).variable(name);
    }));
    if (!seen.insert(scope.back()).second) {
      fail(line, fmt::format("this table names {} twice; remove one", quoted(name)));
    }
  }
  std::rotate(scope.begin(), scope.begin() + 1, scope.end());
  entries_ += network_.table_size(scope);
  if (entries_ > static_cast<double>(source_->content().size()) + kMaxUnwrittenEntries) {
    fail(line, fmt::format("the table of {} has {:.3g} entries, and the limit is {} more than the "
                           "file writes out; give it fewer parents",
                           quoted(family[0]), network_.table_size(scope), kMaxUnwrittenEntries));
  }
  return scope;
}

void Declarations::check_size(const Factor& factor, std::size_t line) const {
  const auto size = static_cast<std::size_t>(network_.table_size(factor.scope));
  if (factor.values.size() == size) return;
  const DiscreteVariable& child = network_.variables[factor.scope.back()];
  fail(line, fmt::format("the table of {} has {} entries; it needs {}, in {} rows of {}{}",
                         quoted(child.name), factor.values.size(), size, size / child.size,
                         child.size, decimal_comma_hint(factor.values, size)));
}

void Declarations::add_table(Factor factor, std::size_t line) {
  check_size(factor, line);
  const VariableId child = factor.scope.back();
  if (tables_[child] != kNoTable) {
    fail(line, fmt::format("variable {} has a table already, at line {}; remove one",
                           quoted(network_.variables[child].name), factor_lines_[tables_[child]]));
  }
  tables_[child] = network_.factors.size();
  network_.factors.push_back(std::move(factor));
  factor_lines_.push_back(line);
}

void Declarations::refuse_cycle() const {
  enum class Visit : std::uint8_t { Not, Open, Done };
  std::vector<Visit> visits(network_.variables.size(), Visit::Not);
  std::vector<std::pair<VariableId, std::size_t>> path;
  for (VariableId start = 0; start < network_.num_variables(); ++start) {
    if (visits[start] == Visit::Not) path.emplace_back(start, 0);
    while (!path.empty()) {
      const VariableId child = path.back().first;
      const std::vector<VariableId>& family = network_.factors[tables_[child]].scope;
      const VariableId parent = family[path.back().second++];
      visits[child] = parent == child ? Visit::Done : Visit::Open;
      if (parent == child) {
        path.pop_back();
      } else if (visits[parent] == Visit::Not) {
        path.emplace_back(parent, 0);
      } else if (visits[parent] == Visit::Open) {
        fail(factor_lines_[tables_[child]],
             fmt::format("the arc from {} to {} closes a cycle; remove an arc",
                         quoted(network_.variables[parent].name),
                         quoted(network_.variables[child].name)));
      }
    }
  }
}

Network Declarations::finish(const Diagnostics& diagnostics) && {
  if (network_.variables.empty()) fail(1, "the network declares no variables");
  for (VariableId variable = 0; variable < network_.num_variables(); ++variable) {
    if (tables_[variable] != kNoTable) continue;
    fail(lines_[variable], fmt::format("variable {} has no table; add one, or check that the file "
                                       "is whole",
                                       quoted(network_.variables[variable].name)));
  }
  refuse_cycle();
  warn_of_row_sums(network_, *source_, factor_lines_, diagnostics);
  return std::move(network_);
}

void Declarations::fail(std::size_t line, const std::string& cause) const {
  throw InputError(source_->name(), line, cause);
}

const char* decimal_comma_hint(std::span<const double> entries, std::size_t wanted) {
  const bool all_whole = std::ranges::all_of(entries, [](double v) { return v == std::floor(v); });
  const bool split = entries.size() > wanted && all_whole && std::ranges::max(entries) > 1;
  return split ? "; if its numbers have decimal commas, write decimal points" : "";
}

void warn_of_row_sums(const Network& network, const Source& source,
                      const std::vector<std::size_t>& lines, const Diagnostics& diagnostics) {
  constexpr double kTolerance = 1e-6;
  std::size_t rows = 0;
  std::size_t worst_factor = 0;
  double worst_sum = 1;
  for (std::size_t index = 0; index < network.factors.size(); ++index) {
    const Factor& factor = network.factors[index];
    if (factor.scope.empty()) continue;
    const State size = network.variables[factor.scope.back()].size;
    for (auto row = factor.values.begin(); row != factor.values.end(); row += size) {
      const double sum = std::accumulate(row, row + size, 0.0);
      if (std::abs(sum - 1) > kTolerance) ++rows;
      if (std::abs(sum - 1) <= std::abs(worst_sum - 1)) continue;
      worst_sum = sum;
      worst_factor = index;
    }
  }
  if (rows == 0) return;
  const VariableId child = network.factors[worst_factor].scope.back();
  diagnostics.warn(
      fmt::format("{}:{}: a row of {} sums to {:.9g}, not 1{}; tables are used as written",
                  source.name(), lines[worst_factor], quoted(network.variables[child].name),
                  worst_sum, rows == 1 ? "" : fmt::format(" ({} rows are off in all)", rows)));
}

}  // namespace tracekc
