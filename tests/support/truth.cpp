#include "tests/support/truth.hpp"

#include <algorithm>
#include <boost/dynamic_bitset.hpp>

namespace tracekc::test {
namespace {

bool node_value(const Circuit& circuit, NodeId node, const std::vector<char>& values,
                std::uint64_t assignment) {
  const auto children = circuit.children(node);
  std::size_t true_children = 0;
  for (const NodeId child : children) true_children += values[child] != 0 ? 1 : 0;
  switch (circuit.kind(node)) {
    case Kind::False: return false;
    case Kind::True: return true;
    case Kind::Literal: return holds(circuit.literal(node), assignment);
    case Kind::Decision:
      return values[children[holds(Lit(circuit.variable(node), true), assignment) ? 1 : 0]] != 0;
    case Kind::And: return true_children == children.size();
    case Kind::IndependentOr:
    case Kind::DeterministicOr: return true_children > 0;
    case Kind::Xor: return true_children == 1;
    case Kind::Equiv: return true_children != 1;
    case Kind::Not: return true_children == 0;
  }
  return false;
}

}  // namespace

TruthTable truth_table(const Cnf& cnf) {
  TruthTable table(std::size_t{1} << cnf.variables.count, true);
  for (std::uint64_t row = 0; row < table.size(); ++row) {
    for (const auto clause : cnf.clauses) {
      if (std::ranges::any_of(clause, [&](Lit literal) { return holds(literal, row); })) continue;
      table[row] = false;
      break;
    }
  }
  for (Var variable = 1; variable <= cnf.variables.count; ++variable) {
    if (cnf.variables.in_scope(variable)) continue;
    for (std::uint64_t row = 0; row < table.size(); ++row) {
      if (table[row]) table[row ^ (std::uint64_t{1} << (variable - 1))] = true;
    }
  }
  return table;
}

TruthTable truth_table(const Circuit& circuit) {
  TruthTable table(std::size_t{1} << circuit.variables().count);
  std::vector<char> values(circuit.num_nodes());
  for (std::uint64_t row = 0; row < table.size(); ++row) {
    for (NodeId node = 0; node < circuit.num_nodes(); ++node) {
      values[node] = node_value(circuit, node, values, row) ? 1 : 0;
    }
    table[row] = values[circuit.root()] != 0;
  }
  return table;
}

bool is_decomposable(const Circuit& circuit) {
  std::vector mentioned(circuit.num_nodes(),
                        boost::dynamic_bitset<>(circuit.variables().count + 1));
  for (NodeId node = 0; node < circuit.num_nodes(); ++node) {
    const Kind kind = circuit.kind(node);
    const bool may_share = kind == Kind::Decision || kind == Kind::DeterministicOr;
    for (const NodeId child : circuit.children(node)) {
      if (!may_share && mentioned[node].intersects(mentioned[child])) return false;
      mentioned[node] |= mentioned[child];
    }
    const bool has_variable = kind == Kind::Literal || kind == Kind::Decision;
    if (has_variable && mentioned[node].test_set(circuit.variable(node))) return false;
  }
  return true;
}

Cnf random_cnf(Random& random, Var variables, std::uint32_t clauses, std::uint32_t min_length,
               std::uint32_t max_length) {
  Cnf cnf{{variables}};
  for (std::uint32_t index = 0; index < clauses; ++index) {
    std::vector<Lit> clause(between(random, min_length, max_length));
    for (Lit& literal : clause) literal = Lit::from_code(between(random, 2, 2 * variables + 1));
    cnf.clauses.add(clause);
  }
  return cnf;
}

Cnf cnf_of(Var variables, const std::vector<std::vector<int>>& clauses) {
  Cnf cnf{{variables}};
  for (const auto& numbers : clauses) {
    std::vector<Lit> clause(numbers.size());
    std::ranges::transform(numbers, clause.begin(), Lit::from_dimacs);
    cnf.clauses.add(clause);
  }
  return cnf;
}

}  // namespace tracekc::test
