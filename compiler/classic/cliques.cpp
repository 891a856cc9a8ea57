#include "compiler/classic/cliques.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "compiler/classic/resolution.hpp"

namespace tracekc::classic {

Cliques::Cliques(const Cnf& cnf, const std::vector<Vertex>& order, Meter& meter)
    : tree_(tree_decomposition(
          EliminationTree(hypergraph_of(cnf.variables.count, cnf.clauses).primal_graph(), order))),
      cliques_of_(edges_by_vertex({tree_.vertices, tree_.bags})) {
  meter.counts.largest_cluster = tree_.width() + 1;
  if (meter.counts.largest_cluster <= kMaxCliqueSize) return;
  throw LimitReached(fmt::format("a clique has {} variables, and the limit is {}; try dcdr",
                                 meter.counts.largest_cluster, kMaxCliqueSize));
}

LocalClause Cliques::part_in(std::size_t clique, const Clause& clause) const {
  const std::span<const Vertex> bag = variables(clique);
  LocalClause part;
  for (const Lit literal : clause) {
    const auto place = std::ranges::lower_bound(bag, literal.var() - 1);
    if (place == bag.end() || *place != literal.var() - 1) continue;
    (literal.positive() ? part.positive : part.negative) |= Bits{1} << (place - bag.begin());
  }
  return part;
}

std::vector<std::size_t> Cliques::homes(const Clause& clause) const {
  if (clause.empty()) return {root()};
  const auto holders = [&](Lit literal) { return cliques_of_[literal.var() - 1].size(); };
  std::vector<std::size_t> found;
  for (const std::size_t clique : cliques_of_[std::ranges::min(clause, {}, holders).var() - 1]) {
    if (std::popcount(part_in(clique, clause).variables()) == std::ssize(clause)) {
      found.push_back(clique);
    }
  }
  return found;
}

Theories Cliques::place(const Cnf& cnf) const {
  Theories theories(size());
  for (const Clause& clause : clause_set(cnf)) {
    for (const std::size_t home : homes(clause)) theories[home].push_back(part_in(home, clause));
  }
  return theories;
}

Bits Cliques::carry(Bits bits, std::size_t from, std::size_t to) const {
  const std::span<const Vertex> source = variables(from);
  const std::span<const Vertex> target = variables(to);
  Bits carried = 0;
  for (std::size_t i = 0, j = 0; i < source.size() && j < target.size();) {
    if (source[i] == target[j]) carried |= (bits >> i & 1U) << j;
    ++(source[i] < target[j] ? i : j);
  }
  return carried;
}

}  // namespace tracekc::classic
