#include "compiler/database/joins.hpp"

#include <fmt/core.h>

#include <iterator>
#include <map>
#include <tuple>

namespace tracekc::db {
namespace {

using Columns = std::vector<Term>;

Columns common_columns(const Bindings& a, const Bindings& b) {
  Columns common;
  std::ranges::set_intersection(a.columns, b.columns, std::back_inserter(common));
  return common;
}

/// Where each of `wanted` is in `columns`; past their end for one that is not there.
std::vector<std::size_t> positions_in(const Columns& columns, const Columns& wanted) {
  std::vector<std::size_t> positions;
  positions.reserve(wanted.size());
  for (const Term term : wanted) {
    positions.push_back(
        static_cast<std::size_t>(std::ranges::find(columns, term) - columns.begin()));
  }
  return positions;
}

/// For each row, the number in `keys` of its values in `columns`.
std::vector<std::uint32_t> key_numbers(const Bindings& input, const Columns& columns, KeySet& keys,
                                       const Budget& budget) {
  const std::vector<std::size_t> positions = positions_in(input.columns, columns);
  std::vector<ValueId> key(columns.size());
  std::vector<std::uint32_t> numbers(input.size());
  for (std::uint32_t row = 0; row < input.size(); ++row) {
    if (row % 65536 == 0) budget.check();
    for (std::size_t at = 0; at < key.size(); ++at) key[at] = input.row(row)[positions[at]];
    numbers[row] = keys.add(key);
  }
  return numbers;
}

std::size_t count_variables(const Columns& columns) {
  return static_cast<std::size_t>(std::ranges::count_if(columns, &Term::is_variable));
}

}  // namespace

struct Joins::Factor {
  Bindings rows;
  /// It is an atom, or the steps of a safe plan have made it.
  bool safe = true;

  [[nodiscard]] bool is_certain() const {
    return std::ranges::all_of(rows.conditions, [](ExprId one) { return one == kTrue; });
  }
  [[nodiscard]] bool has_variables_of(const Factor& other) const {
    const std::size_t shared = count_variables(common_columns(rows, other.rows));
    return shared == count_variables(rows.columns) && shared == count_variables(other.rows.columns);
  }
};

void Joins::spend(const Bindings& growing) {
  if (++steps_ % 16384 != 0) return;
  budget_.check();
  budget_.check_memory(builder_.memory_bytes() + sizeof(ValueId) * growing.values.capacity());
}

Bindings Joins::scan(const Atom& atom) {
  Bindings result{.columns = terms_of({&atom, 1}, Term::Role::Parameter)};
  for (const Term term : terms_of({&atom, 1}, Term::Role::Variable)) result.columns.push_back(term);
  const std::vector<std::size_t> positions = positions_in(atom.terms, result.columns);
  const Relation& relation = instance_.relation(atom.relation);
  for (const std::uint32_t row : instance_.matching_rows(atom)) {
    const ExprId condition = condition_(atom.relation, row);
    if (condition == kFalse) continue;
    for (const std::size_t at : positions) result.values.push_back(relation.tuple(row)[at]);
    result.conditions.push_back(condition);
    spend(result);
  }
  return result;
}

ExprId Joins::conjoin_flat(ExprId a, ExprId b) {
  if (a == kTrue || b == kTrue) return a == kTrue ? b : a;
  operands_.clear();
  for (const ExprId side : {a, b}) {
    if (builder_.op(side) != Op::And) {
      operands_.push_back(side);
    } else {
      for (const ExprId operand : builder_.operands(side)) operands_.push_back(operand);
    }
  }
  return builder_.conjoin(operands_);
}

Bindings Joins::join(const Bindings& a, const Bindings& b) {
  const Columns common = common_columns(a, b);
  KeySet keys(common.size());
  const std::vector<std::uint32_t> keys_of_b = key_numbers(b, common, keys, budget_);
  const std::vector<std::uint32_t> keys_of_a = key_numbers(a, common, keys, budget_);
  const auto partners = Rows<std::uint32_t>::gather(keys.size(), [&](auto put) {
    for (std::uint32_t row = 0; row < b.size(); ++row) put(keys_of_b[row], row);
  });
  std::uint64_t size = 0;
  for (const std::uint32_t key : keys_of_a) size += partners[key].size();
  if (size > kMaxRows) {
    throw LimitReached(fmt::format(
        "a join would have {} rows, and the limit is {}; narrow the query", size, kMaxRows));
  }

  Bindings result;
  std::ranges::set_union(a.columns, b.columns, std::back_inserter(result.columns));
  const std::vector<std::size_t> in_a = positions_in(a.columns, result.columns);
  const std::vector<std::size_t> in_b = positions_in(b.columns, result.columns);
  for (std::uint32_t row = 0; row < a.size(); ++row) {
    for (const std::uint32_t partner : partners[keys_of_a[row]]) {
      for (std::size_t at = 0; at < in_a.size(); ++at) {
        result.values.push_back(in_a[at] < a.columns.size() ? a.row(row)[in_a[at]]
                                                            : b.row(partner)[in_b[at]]);
      }
      result.conditions.push_back(conjoin_flat(a.conditions[row], b.conditions[partner]));
      spend(result);
    }
  }
  return result;
}

Bindings Joins::project(const Bindings& input, const Columns& columns) {
  KeySet keys(columns.size());
  const std::vector<std::uint32_t> numbers = key_numbers(input, columns, keys, budget_);
  const auto groups = Rows<ExprId>::gather(keys.size(), [&](auto put) {
    for (std::uint32_t row = 0; row < input.size(); ++row) put(numbers[row], input.conditions[row]);
  });
  Bindings result{.columns = columns, .values = std::move(keys).values()};
  for (std::size_t group = 0; group < groups.size(); ++group) {
    result.conditions.push_back(builder_.disjoin(groups[group]));
    spend(result);
  }
  return result;
}

Bindings Joins::unite(const Bindings& a, const Bindings& b) {
  const Columns common = common_columns(a, b);
  KeySet keys(common.size());
  key_numbers(a, common, keys, budget_);
  key_numbers(b, common, keys, budget_);
  Bindings result{.columns = common, .conditions = std::vector<ExprId>(keys.size(), kTrue)};
  result.values = std::move(keys).values();
  return result;
}

// Projecting early keeps the joins small. Within the hard core of a query it would also nest the
// lineage, which the compiler's fastest engine takes only as a flat DNF; so there it waits.
void Joins::drop_finished_variables(std::vector<Factor>& factors) {
  std::map<Term, std::size_t> uses;
  for (const Factor& factor : factors) {
    for (const Term term : factor.rows.columns) ++uses[term];
  }
  for (Factor& factor : factors) {
    Columns kept = factor.rows.columns;
    std::erase_if(kept, [&](Term term) { return term.is_variable() && uses[term] == 1; });
    if (kept.size() == factor.rows.columns.size()) continue;
    if (factor.safe || count_variables(kept) == 0 || factor.is_certain()) {
      factor = {project(factor.rows, kept)};
    }
  }
}

Bindings Joins::evaluate(const Conjunction& atoms) {
  std::vector<Factor> factors;
  factors.reserve(atoms.size());
  for (const Atom& atom : atoms) factors.push_back({scan(atom)});
  for (drop_finished_variables(factors); factors.size() > 1; drop_finished_variables(factors)) {
    budget_.check();
    // Products come last, steps of a safe plan first, and otherwise small inputs before large.
    const auto cost = [&](std::size_t i, std::size_t j) {
      const Bindings& a = factors[i].rows;
      const Bindings& b = factors[j].rows;
      const std::size_t common = common_columns(a, b).size();
      const bool widens = common < std::min(a.columns.size(), b.columns.size());
      return std::tuple(widens && common == 0, !factors[i].has_variables_of(factors[j]), widens,
                        std::uint64_t{a.size()} * b.size(), i, j);
    };
    auto best = cost(0, 1);
    for (std::size_t j = 2; j < factors.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) best = std::min(best, cost(i, j));
    }
    Factor& first = factors[std::get<4>(best)];
    const Factor& second = factors[std::get<5>(best)];
    const bool safe = first.safe && second.safe &&
                      (first.has_variables_of(second) || first.is_certain() || second.is_certain());
    first = {join(first.rows, second.rows), safe};
    factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(std::get<5>(best)));
  }
  return std::move(factors[0].rows);
}

Bindings Joins::candidates(std::span<const Bindings> parts) {
  const Expression& formula = instance_.query().combination;
  // Each node occurs once, so it is needed either as true or as false.
  std::vector<bool> negated(formula.num_nodes());
  for (ExprId node = formula.num_nodes() - 1; node > kTrue; --node) {
    for (const ExprId operand : formula.operands(node)) {
      negated[operand] = negated[node] != (formula.op(node) == Op::Not);
    }
  }
  std::vector<Bindings> rows(formula.num_nodes());
  for (ExprId node = kTrue + 1; node < formula.num_nodes(); ++node) {
    Bindings& own = rows[node];
    if (formula.op(node) == Op::Literal) {
      const Lit part = formula.literal(node);
      own = part.positive() != negated[node] ? parts[part.var() - 1] : everything();
      std::ranges::fill(own.conditions, kTrue);
      continue;
    }
    const bool all_hold = (formula.op(node) == Op::And) != negated[node];
    std::vector<ExprId> operands(formula.operands(node).begin(), formula.operands(node).end());
    // The widest first, so that the narrow ones filter it rather than multiply each other.
    std::ranges::stable_sort(operands, std::greater{},
                             [&](ExprId operand) { return rows[operand].columns.size(); });
    own = std::move(rows[operands[0]]);
    for (const ExprId operand : std::span(operands).subspan(1)) {
      own = all_hold ? join(own, rows[operand]) : unite(own, rows[operand]);
      rows[operand] = {};
    }
  }
  return std::move(rows[formula.root()]);
}

std::vector<Answer> candidate_answers(const Instance& instance, const Budget& budget) {
  if (instance.query().head.empty()) return {Answer()};
  ExpressionBuilder unused;
  const auto possible = [&](std::uint32_t relation, std::uint32_t row) {
    return instance.relation(relation).chances[row].is_zero() ? kFalse : kTrue;
  };
  Joins joins(instance, unused, possible, budget);
  std::vector<Bindings> parts;
  for (const Conjunction& part : instance.query().parts) {
    const bool has_head = !terms_of(part, Term::Role::Parameter).empty();
    parts.push_back(has_head ? joins.evaluate(part) : everything());
  }
  const Bindings rows = joins.candidates(parts);
  std::vector<Answer> answers;
  answers.reserve(rows.size());
  for (std::uint32_t row = 0; row < rows.size(); ++row) {
    answers.emplace_back(rows.row(row).begin(), rows.row(row).end());
  }
  std::ranges::sort(answers);
  return answers;
}

}  // namespace tracekc::db
