#pragma once

#include <functional>
#include <span>
#include <vector>

#include "compiler/database/instance.hpp"

// Relational algebra on rows that carry their lineage.

namespace tracekc::db {

/// Distinct rows of values for some terms, each with the condition under which it is present.
struct Bindings {
  /// Ascending.
  std::vector<Term> columns = {};
  std::vector<ValueId> values = {};
  std::vector<ExprId> conditions = {};

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(conditions.size()); }
  [[nodiscard]] std::span<const ValueId> row(std::uint32_t index) const {
    return {values.data() + index * columns.size(), columns.size()};
  }
};

/// The one row over no columns.
[[nodiscard]] inline Bindings everything() { return {.conditions = {kTrue}}; }

class Joins {
 public:
  /// The condition of a row of a relation, which is given by its index in the query.
  using TupleCondition = std::function<ExprId(std::uint32_t relation, std::uint32_t row)>;

  Joins(const Instance& instance, ExpressionBuilder& builder, TupleCondition condition,
        const Budget& budget)
      : instance_(instance), builder_(builder), condition_(std::move(condition)), budget_(budget) {}

  /// The values of its head variables under which `atoms` can hold. The conditions of a
  /// hierarchical query without self-joins are read-once, and those of a hard one a flat DNF.
  Bindings evaluate(const Conjunction& atoms);

  /// Rows over the head variables, among which are all the query's answers. `parts` are the results
  /// of `evaluate` for its parts. The conditions mean nothing.
  Bindings candidates(std::span<const Bindings> parts);

 private:
  struct Factor;

  Bindings scan(const Atom& atom);
  Bindings join(const Bindings& a, const Bindings& b);
  /// `columns` are some of those of `input`, whose rows may repeat.
  Bindings project(const Bindings& input, const std::vector<Term>& columns);
  Bindings unite(const Bindings& a, const Bindings& b);
  ExprId conjoin_flat(ExprId a, ExprId b);
  void drop_finished_variables(std::vector<Factor>& factors);
  void spend(const Bindings& growing);

  const Instance& instance_;
  ExpressionBuilder& builder_;
  TupleCondition condition_;
  const Budget& budget_;
  std::vector<ExprId> operands_;
  std::size_t steps_ = 0;
};

/// The tuples that the query may return in some world, and perhaps others.
[[nodiscard]] std::vector<Answer> candidate_answers(const Instance& instance, const Budget& budget);

}  // namespace tracekc::db
