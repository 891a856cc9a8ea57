#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "circuit/base/csv.hpp"
#include "circuit/base/reading.hpp"
#include "compiler/network/read/evidence_formats.hpp"

namespace tracekc {
namespace {

/// Nothing for a cell that says "not observed".
std::optional<State> state_in_cell(const DiscreteVariable& variable, std::string_view cell) {
  if (cell.empty()) return std::nullopt;
  if (const auto state = find_state(variable, cell)) return state;
  if (is_any_of(cell, {"?", "*", "NA", "N/A", "NaN"})) return std::nullopt;
  // A data frame writes a column of whole numbers this way once it has a gap.
  if (cell.ends_with(".0")) {
    if (const auto state = find_state(variable, cell.substr(0, cell.size() - 2))) return state;
  }
  return state_named(variable, cell);
}

/// A column without a heading has no variable: the first numbers the rows, and others are empty.
std::vector<std::optional<VariableId>> columns_of(const std::vector<std::string>& header,
                                                  const StateIndex& index) {
  std::vector<std::optional<VariableId>> columns;
  std::vector<bool> seen(index.variables().size());
  for (const std::string& name : header) {
    columns.emplace_back();
    if (name.empty()) continue;
    columns.back() = index.variable(name);
    if (seen[*columns.back()]) {
      throw InputError(fmt::format("there are two columns {}; remove one", quoted(name)));
    }
    seen[*columns.back()] = true;
  }
  return columns;
}

}  // namespace

EvidenceRows read_evidence_table(const Source& source, const StateIndex& index,
                                 const Diagnostics& diagnostics) {
  CsvReader reader(source);
  std::vector<std::string> cells;
  const auto is_empty = [](const std::string& cell) { return cell.empty(); };
  do {
    if (!reader.next(cells)) {
      throw InputError(source.name(), 1, "there is no header; name the variables in the first row");
    }
  } while (std::ranges::all_of(cells, is_empty));
  const auto columns =
      at_line(source.name(), reader.line(), [&] { return columns_of(cells, index); });

  EvidenceRows result{{}, true};
  bool has_empty_row = false;
  while (reader.next(cells)) {
    if (columns.size() > 1 && cells.size() == 1 && cells[0].empty()) continue;
    if (std::ranges::all_of(cells, is_empty) && !std::exchange(has_empty_row, true)) {
      diagnostics.note(
          fmt::format("{}:{}: an empty row is a case with nothing observed, and gets an answer",
                      source.name(), reader.line()));
    }
    at_line(source.name(), reader.line(), [&] {
      if (cells.size() != columns.size()) {
        throw InputError(
            fmt::format("this row has {} cells and the header {}; leave a cell empty "
                        "where a variable is not observed",
                        cells.size(), columns.size()));
      }
      Evidence& evidence = result.rows.emplace_back();
      for (std::size_t i = 0; i < cells.size(); ++i) {
        if (columns[i]) {
          const auto state = state_in_cell(index.variables()[*columns[i]], cells[i]);
          if (state) evidence.push_back({*columns[i], *state});
        } else if (i > 0 && !cells[i].empty()) {
          throw InputError(fmt::format("column {} has no heading; name its variable", i + 1));
        }
      }
    });
  }
  return result;
}

}  // namespace tracekc
