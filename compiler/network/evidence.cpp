#include "compiler/network/evidence.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "circuit/base/csv.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/network/read/lexer.hpp"

namespace tracekc {
namespace {

/// Runs `read`, and gives an InputError from it a place.
template <class Read>
auto at_line(const Source& source, std::size_t line, Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(source.name(), line, error.what());
  }
}

/// Calls `read` with each line that is neither empty nor a comment.
template <class Read>
void for_each_line(const Source& source, Read read) {
  for (Scanner scanner(source); scanner.skip_space();) {
    const std::string_view text = scanner.rest_of_line();
    if (!text.starts_with('#')) at_line(source, scanner.line(), [&] { read(text); });
  }
}

class UaiEvidenceReader {
 public:
  UaiEvidenceReader(const Source& source, const StateIndex& index)
      : source_(&source), index_(&index) {
    for (NetworkLexer lexer(source, {.punctuation = "", .comment = "#"}); !lexer.at_end();) {
      lines_.push_back(lexer.line());
      numbers_.push_back(lexer.count("a whole number", UINT32_MAX));
    }
  }

  [[nodiscard]] EvidenceRows read(const Diagnostics& diagnostics) const {
    if (numbers_.empty() || numbers_[0] == 0) {
      if (numbers_.size() > 1) {
        diagnostics.warn(fmt::format("{}:{}: the count is 0, so what follows it is ignored",
                                     source_->name(), lines_[0]));
      }
      return {{Evidence()}};
    }
    const std::vector<std::size_t> starts = sample_starts();
    // Some files can be read both ways; samples then show by starting their lines.
    const auto starts_line = [&](std::size_t start) { return lines_[start] != lines_[start - 1]; };
    if (numbers_.size() == 1 + 2 * numbers_[0] &&
        (starts.empty() || !std::ranges::all_of(starts, starts_line))) {
      return {{sample(0)}};
    }
    if (starts.empty()) {
      throw InputError(
          source_->name(), lines_[0],
          fmt::format("{} numbers follow the count of {}, which fits neither that many "
                      "pairs of a variable and a state nor that many samples",
                      numbers_.size() - 1, numbers_[0]));
    }
    EvidenceRows result{{}, starts.size() > 1};
    for (const std::size_t start : starts) result.rows.push_back(sample(start));
    return result;
  }

 private:
  /// Empty unless the numbers are exactly a count of samples and those samples.
  [[nodiscard]] std::vector<std::size_t> sample_starts() const {
    std::vector<std::size_t> starts;
    std::size_t at = 1;
    for (; at < numbers_.size(); at += 1 + 2 * numbers_[at]) starts.push_back(at);
    if (at != numbers_.size() || starts.size() != numbers_[0]) starts.clear();
    return starts;
  }

  [[nodiscard]] Evidence sample(std::size_t start) const {
    const std::span<const DiscreteVariable> variables = index_->variables();
    Evidence evidence;
    for (std::size_t at = start + 1; at <= start + 2 * numbers_[start]; at += 2) {
      at_line(*source_, lines_[at], [&] {
        const Observation observation{static_cast<VariableId>(numbers_[at]),
                                      static_cast<State>(numbers_[at + 1])};
        if (observation.variable >= variables.size()) {
          throw InputError(
              fmt::format("there is no variable {}; the {} variables are numbered from 0",
                          observation.variable, variables.size()));
        }
        if (observation.state >= variables[observation.variable].size) {
          throw InputError(fmt::format("variable {} has no state {}; its states are 0 to {}",
                                       observation.variable, observation.state,
                                       variables[observation.variable].size - 1));
        }
        add_observation(evidence, observation, *index_);
      });
    }
    return evidence;
  }

  const Source* source_;
  const StateIndex* index_;
  std::vector<std::size_t> numbers_;
  std::vector<std::size_t> lines_;
};

/// Nothing for a cell that says "not observed".
std::optional<State> state_in_cell(const DiscreteVariable& variable, std::string_view cell) {
  if (cell.empty()) return std::nullopt;
  if (const auto state = find_state(variable, cell)) return state;
  for (const std::string_view missing : {"?", "*", "NA", "N/A", "NaN"}) {
    if (equal_ignoring_case(cell, missing)) return std::nullopt;
  }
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

EvidenceRows read_evidence_table(const Source& source, const StateIndex& index) {
  CsvReader reader(source);
  std::vector<std::string> cells;
  const auto is_empty = [](const std::string& cell) { return cell.empty(); };
  do {
    if (!reader.next(cells)) {
      throw InputError(source.name(), 1, "there is no header; name the variables in the first row");
    }
  } while (std::ranges::all_of(cells, is_empty));
  const auto columns = at_line(source, reader.line(), [&] { return columns_of(cells, index); });

  EvidenceRows result{{}, true};
  while (reader.next(cells)) {
    if (columns.size() > 1 && cells.size() == 1 && cells[0].empty()) continue;
    at_line(source, reader.line(), [&] {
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

StateLiteral parse_state_literal(std::string_view text, const StateIndex& index) {
  std::string plain(text);
  bool positive = true;
  if (text.starts_with('!') || text.starts_with('~')) {
    plain.erase(0, 1);
    positive = false;
  }
  const std::size_t equals = plain.find('=', plain.starts_with('"') ? plain.find('"', 1) : 0);
  if (equals != std::string::npos && equals > 0 && plain[equals - 1] == '!') {
    plain.erase(equals - 1, 1);
    positive = !positive;
  }
  const Observation observation = index.observation(plain);
  return {observation.variable, observation.state, positive};
}

std::vector<StateClause> read_dimacs_constraints(const Source& source, const StateIndex& index,
                                                 const Diagnostics& diagnostics) {
  const std::variant<Cnf, Dnf> formula = read_dimacs(source, diagnostics);
  const Cnf* const cnf = std::get_if<Cnf>(&formula);
  std::vector<StateClause> clauses;
  try {
    if (cnf == nullptr || cnf->variables.weights || cnf->variables.shown) {
      throw InputError("a constraint is a CNF with no weights and no shown set");
    }
    for (const std::span<const Lit> literals : cnf->clauses) {
      StateClause& clause = clauses.emplace_back();
      for (const Lit literal : literals) {
        if (!cnf->variables.names.contains(literal.var())) {
          throw InputError(
              fmt::format(R"(variable {0} stands for no state; add a line "c {0} variable=state")",
                          literal.var()));
        }
        const Observation named = index.observation(cnf->variables.label(literal.var()));
        clause.push_back({named.variable, named.state, literal.positive()});
      }
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source.name(), error.what()));
  }
  return clauses;
}

}  // namespace

void add_observation(Evidence& evidence, Observation observation, const StateIndex& index) {
  const auto found = std::ranges::find(evidence, observation.variable, &Observation::variable);
  if (found == evidence.end()) {
    evidence.push_back(observation);
  } else if (found->state != observation.state) {
    const DiscreteVariable& variable = index.variables()[observation.variable];
    throw InputError(fmt::format("variable {} is observed both as {} and as {}; keep one",
                                 quoted(variable.name), quoted(variable.state_name(found->state)),
                                 quoted(variable.state_name(observation.state))));
  }
}

void parse_evidence(std::string_view text, const StateIndex& index, Evidence& evidence) {
  for (const std::string_view pair : split_outside_quotes(text, ",\n")) {
    if (!pair.empty()) add_observation(evidence, index.observation(pair), index);
  }
}

EvidenceRows read_evidence(const Source& source, const StateIndex& index,
                           const Diagnostics& diagnostics) {
  std::string_view first_line;
  for_each_line(source, [&](std::string_view text) {
    if (first_line.empty()) first_line = text;
  });
  const std::string_view first_cell = split_outside_quotes(first_line, ",;\t")[0];
  const bool has_pairs = first_cell.find('=') != std::string_view::npos &&
                         !first_cell.ends_with('=') && !index.find_variable(first_cell);
  if (has_pairs) {
    Evidence evidence;
    for_each_line(source, [&](std::string_view text) { parse_evidence(text, index, evidence); });
    return {{evidence}};
  }
  // A table of a model whose variables are numbers can look like a UAI file; its name tells.
  const std::string_view data = first_line.substr(0, first_line.find('#'));
  const std::string_view file =
      std::string_view(source.name()).substr(source.name().rfind('/') + 1);
  if (data.find_first_not_of("0123456789 \t") != std::string_view::npos ||
      file.find(".csv") != std::string_view::npos || file.find(".tsv") != std::string_view::npos) {
    return read_evidence_table(source, index);
  }
  return UaiEvidenceReader(source, index).read(diagnostics);
}

std::vector<StateClause> read_constraints(const Source& source, const StateIndex& index,
                                          const Diagnostics& diagnostics) {
  if (is_dimacs(source)) return read_dimacs_constraints(source, index, diagnostics);
  std::vector<StateClause> clauses;
  for_each_line(source, [&](std::string_view line) {
    for (std::string_view text : split_outside_quotes(line, "&")) {
      if (text.empty()) continue;
      if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
      StateClause& clause = clauses.emplace_back();
      for (const std::string_view literal : split_outside_quotes(text, "|")) {
        if (literal.starts_with('(') || literal.starts_with("!(")) {
          throw InputError(
              "parentheses can only enclose a whole clause; write the constraint as "
              "a CNF, such as (A=yes | B!=no) & C=low");
        }
        clause.push_back(parse_state_literal(literal, index));
      }
    }
  });
  return clauses;
}

}  // namespace tracekc
