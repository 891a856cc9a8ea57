#include "compiler/database/lineage.hpp"

#include <fmt/core.h>

#include <utility>

#include "compiler/database/joins.hpp"

namespace tracekc::db {
namespace {

/// Numbers the tuples of the query's uncertain relations from 1.
class TupleNumbers {
 public:
  explicit TupleNumbers(const Instance& instance)
      : instance_(instance), first_(instance.query().relations.size()) {
    for (std::uint32_t relation = 0; relation < first_.size(); ++relation) {
      if (!instance.relation(relation).certain) order_.push_back(relation);
    }
    std::ranges::sort(order_, {}, [&](std::uint32_t at) { return instance.relation(at).name; });
    std::uint64_t next = 1;
    for (const std::uint32_t relation : order_) {
      first_[relation] = static_cast<Var>(next);
      next += instance.relation(relation).size();
      if (next - 1 <= kMaxVariables) continue;
      throw LimitReached(
          fmt::format("a lineage can be over at most {} uncertain tuples", kMaxVariables));
    }
  }

  [[nodiscard]] Var variable(std::uint32_t relation, std::uint32_t row) const {
    return first_[relation] + row;
  }

  /// The names and weights of `tuples`, as the variables from 1 on.
  [[nodiscard]] Variables describe(std::span<const Var> tuples) const {
    Variables variables;
    auto& weights = variables.weights.emplace().listed;
    for (const Var tuple : tuples) {
      const std::uint32_t index = *std::prev(std::ranges::upper_bound(
          order_, tuple, {}, [&](std::uint32_t at) { return first_[at]; }));
      const Relation& relation = instance_.relation(index);
      const std::uint32_t row = tuple - first_[index];
      const mpq_class chance = relation.probability(row);
      ++variables.count;
      variables.names.emplace_hint(
          variables.names.end(), variables.count,
          instance_.database().tuple_name(relation.name, relation.tuple(row)));
      weights.emplace_hint(weights.end(), variables.count, WeightPair{chance, 1 - chance});
    }
    return variables;
  }

 private:
  const Instance& instance_;
  std::vector<Var> first_;
  std::vector<std::uint32_t> order_;
};

/// Cuts lineages out of the nodes that all answers share, each in time for its own size.
class Extractor {
 public:
  Extractor(const ExpressionBuilder& shared, const TupleNumbers& numbers)
      : shared_(shared), numbers_(numbers) {}

  Expression extract(ExprId root) {
    const std::vector<ExprId> nodes = nodes_under(root);
    std::vector<Var> tuples;
    for (const ExprId node : nodes) {
      if (shared_.op(node) == Op::Literal) tuples.push_back(shared_.literal(node).var());
    }
    std::ranges::stable_sort(tuples);
    tuples.erase(std::unique(tuples.begin(), tuples.end()), tuples.end());

    ExpressionBuilder own;
    std::vector<ExprId> operands;
    for (const ExprId node : nodes) {
      if (shared_.op(node) == Op::Literal) {
        const Lit literal = shared_.literal(node);
        const auto rank = std::ranges::upper_bound(tuples, literal.var()) - tuples.begin();
        copies_[node] = own.literal(Lit(static_cast<Var>(rank), literal.positive()));
        continue;
      }
      operands.clear();
      for (const ExprId operand : shared_.operands(node)) operands.push_back(copies_[operand]);
      copies_[node] = own.apply(shared_.op(node), operands);
    }
    const ExprId copy = root <= kTrue ? root : copies_[root];
    for (const ExprId node : nodes) copies_[node] = kFalse;
    return std::move(own).finish(copy, numbers_.describe(tuples));
  }

 private:
  /// Ascending, without the constants. Marks them in `copies_`.
  std::vector<ExprId> nodes_under(ExprId root) {
    copies_.resize(shared_.num_nodes(), kFalse);
    std::vector<ExprId> nodes;
    if (root > kTrue) nodes.push_back(root);
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      for (const ExprId operand : shared_.operands(nodes[next])) {
        if (std::exchange(copies_[operand], kTrue) == kFalse) nodes.push_back(operand);
      }
    }
    std::ranges::stable_sort(nodes);
    return nodes;
  }

  const ExpressionBuilder& shared_;
  const TupleNumbers& numbers_;
  std::vector<ExprId> copies_;
};

/// The condition of one part of the query, by answer.
class PartIndex {
 public:
  explicit PartIndex(const Bindings& rows) : rows_(&rows), keys_(rows.columns.size()) {
    for (std::uint32_t row = 0; row < rows.size(); ++row) keys_.add(rows.row(row));
  }

  ExprId condition(const Answer& answer) {
    key_.clear();
    for (const Term column : rows_->columns) key_.push_back(answer[column.index]);
    const std::uint32_t row = keys_.add(key_);
    return row < rows_->size() ? rows_->conditions[row] : kFalse;
  }

 private:
  const Bindings* rows_;
  KeySet keys_;
  std::vector<ValueId> key_;
};

}  // namespace

void for_each_lineage(const Instance& instance,
                      const std::function<void(const Answer&, const Expression&)>& visit,
                      const LineageOptions& options) {
  const Query& query = instance.query();
  const TupleNumbers numbers(instance);
  ExpressionBuilder shared;
  const auto condition = [&](std::uint32_t index, std::uint32_t row) {
    const Relation& relation = instance.relation(index);
    if (relation.certain || !options.keep_sure_tuples) {
      if (relation.chances[row].is_one()) return kTrue;
      if (relation.chances[row].is_zero()) return kFalse;
    }
    return shared.variable(numbers.variable(index, row));
  };
  Joins joins(instance, shared, condition, options.budget);
  std::vector<Bindings> parts;
  parts.reserve(query.parts.size());
  for (const Conjunction& part : query.parts) parts.push_back(joins.evaluate(part));
  std::vector<PartIndex> indexes(parts.begin(), parts.end());

  const Bindings answers = query.head.empty() ? everything() : joins.candidates(parts);
  Extractor extractor(shared, numbers);
  std::vector<ExprId> conditions(parts.size());
  for (std::uint32_t row = 0; row < answers.size(); ++row) {
    options.budget.check();
    const Answer answer(answers.row(row).begin(), answers.row(row).end());
    for (std::size_t at = 0; at < parts.size(); ++at) {
      conditions[at] = indexes[at].condition(answer);
    }
    visit(answer, extractor.extract(shared.substitute(query.combination, conditions)));
  }
}

}  // namespace tracekc::db
