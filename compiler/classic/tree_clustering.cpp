#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "compiler/classic/orders.hpp"
#include "compiler/classic/resolution.hpp"
#include "compiler/structure/tree_decomposition.hpp"

namespace tracekc::classic {
namespace {

/// A bit for each variable of a clique.
using Bits = std::uint64_t;

struct LocalClause {
  Bits positive = 0;
  Bits negative = 0;

  [[nodiscard]] Bits variables() const { return positive | negative; }
  [[nodiscard]] bool holds_in(Bits model) const {
    return ((positive & model) | (negative & ~model)) != 0;
  }
  [[nodiscard]] bool subsumes(const LocalClause& other) const {
    return ((positive & ~other.positive) | (negative & ~other.negative)) == 0;
  }
};

using Theories = std::vector<std::vector<LocalClause>>;
using Relations = std::vector<std::vector<Bits>>;

/// Steps 1 to 4 of both algorithms: the maximal cliques as a tree, with the root last.
class Cliques {
 public:
  Cliques(const Cnf& cnf, const std::vector<Vertex>& order, Meter& meter)
      : tree_(tree_decomposition(EliminationTree(
            hypergraph_of(cnf.variables.count, cnf.clauses).primal_graph(), order))),
        cliques_of_(edges_by_vertex({tree_.vertices, tree_.bags})) {
    meter.counts.largest_cluster = tree_.width() + 1;
    if (meter.counts.largest_cluster <= kMaxCliqueSize) return;
    throw LimitReached(fmt::format("a clique has {} variables, and the limit is {}; try dcdr",
                                   meter.counts.largest_cluster, kMaxCliqueSize));
  }

  [[nodiscard]] std::size_t size() const { return tree_.bags.size(); }
  [[nodiscard]] std::size_t root() const { return size() - 1; }
  [[nodiscard]] std::size_t parent(std::size_t clique) const { return tree_.parents[clique]; }
  [[nodiscard]] std::span<const Vertex> variables(std::size_t clique) const {
    return tree_.bags[clique];
  }

  /// The literals of `clause` that lie in the clique.
  [[nodiscard]] LocalClause part_in(std::size_t clique, const Clause& clause) const {
    const std::span<const Vertex> bag = variables(clique);
    LocalClause part;
    for (const Lit literal : clause) {
      const auto place = std::ranges::lower_bound(bag, literal.var() - 1);
      if (place == bag.end() || *place != literal.var() - 1) continue;
      (literal.positive() ? part.positive : part.negative) |= Bits{1} << (place - bag.begin());
    }
    return part;
  }

  /// The cliques that contain all the variables of `clause`; for the empty clause, the root.
  [[nodiscard]] std::vector<std::size_t> homes(const Clause& clause) const {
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

  [[nodiscard]] Theories place(const Cnf& cnf) const {
    Theories theories(size());
    for (const Clause& clause : clause_set(cnf)) {
      for (const std::size_t home : homes(clause)) theories[home].push_back(part_in(home, clause));
    }
    return theories;
  }

  /// The bits of the variables that two cliques share, at their places in `to`.
  [[nodiscard]] Bits carry(Bits bits, std::size_t from, std::size_t to) const {
    const std::span<const Vertex> source = variables(from);
    const std::span<const Vertex> target = variables(to);
    Bits carried = 0;
    for (std::size_t i = 0, j = 0; i < source.size() && j < target.size();) {
      if (source[i] == target[j]) carried |= (bits >> i & 1U) << j;
      ++(source[i] < target[j] ? i : j);
    }
    return carried;
  }
  /// At their places in `clique`.
  [[nodiscard]] Bits shared(std::size_t clique, std::size_t other) const {
    return carry(~Bits{0}, other, clique);
  }

 private:
  TreeDecomposition tree_;
  Rows<std::uint32_t> cliques_of_;
};

std::vector<Bits> models_of(const std::vector<LocalClause>& theory, std::size_t variables,
                            Meter& meter) {
  std::vector<Bits> models = {0};
  meter.hold(sizeof(Bits));
  for (std::size_t set = 0; set <= variables; ++set) {
    if (set > 0) {
      const std::size_t before = models.size();
      meter.hold(before * sizeof(Bits));
      models.reserve(2 * before);
      for (std::size_t i = 0; i < before; ++i) {
        meter.step();
        models.push_back(models[i] | Bits{1} << (set - 1));
      }
    }
    for (const LocalClause& clause : theory) {
      if (static_cast<std::size_t>(std::bit_width(clause.variables())) != set) continue;
      meter.release(sizeof(Bits) *
                    std::erase_if(models, [&](Bits model) { return !clause.holds_in(model); }));
    }
  }
  models.shrink_to_fit();
  return models;
}

/// Keeps the models of `to` that agree with one of `from`.
void semijoin(const Cliques& cliques, Relations& relations, std::size_t from, std::size_t to,
              Meter& meter) {
  std::vector<Bits> seen;
  for (const Bits model : relations[from]) {
    meter.step();
    seen.push_back(cliques.carry(model, from, to));
  }
  std::sort(seen.begin(), seen.end());
  const Bits shared = cliques.shared(to, from);
  std::erase_if(relations[to],
                [&](Bits model) { return !std::ranges::binary_search(seen, model & shared); });
}

/// The pass towards the root. Tells whether a model is left.
bool reduce_upwards(const Cliques& cliques, Relations& relations, Meter& meter) {
  for (std::size_t clique = 0; clique < cliques.root(); ++clique) {
    semijoin(cliques, relations, clique, cliques.parent(clique), meter);
  }
  return !relations[cliques.root()].empty();
}

std::vector<Lit> first_model(const Cliques& cliques, const Relations& relations, Var variables) {
  std::vector<Lit> model(variables);
  std::vector<Bits> chosen(cliques.size());
  for (std::size_t clique = cliques.size(); clique-- > 0;) {
    const bool is_root = clique == cliques.root();
    const std::size_t parent = is_root ? clique : cliques.parent(clique);
    const Bits shared = is_root ? 0 : cliques.shared(clique, parent);
    chosen[clique] =
        *std::ranges::find(relations[clique], cliques.carry(chosen[parent], parent, clique),
                           [&](Bits row) { return row & shared; });
    Bits bits = chosen[clique];
    for (const Vertex vertex : cliques.variables(clique)) {
      model[vertex] = Lit(vertex + 1, (bits & 1U) != 0);
      bits >>= 1U;
    }
  }
  return model;
}

/// Adds `clause` unless it is subsumed, and drops what it subsumes.
bool absorb(std::vector<LocalClause>& theory, LocalClause clause, Meter& meter) {
  const auto subsumes_it = [&](const LocalClause& other) { return other.subsumes(clause); };
  if (std::ranges::any_of(theory, subsumes_it)) return false;
  meter.release(sizeof(clause) * std::erase_if(theory, [&](const LocalClause& other) {
                  return clause.subsumes(other);
                }));
  meter.hold(sizeof(clause));
  theory.push_back(clause);
  return true;
}

/// Leaves the prime implicates. Resolving over each variable once is enough for that (Tison).
void close(std::vector<LocalClause>& theory, std::size_t variables, Meter& meter) {
  for (std::size_t index = 0; index < variables; ++index) {
    const Bits pivot = Bits{1} << index;
    const std::vector<LocalClause> before = theory;
    for (const LocalClause& a : before) {
      if ((a.positive & pivot) == 0) continue;
      for (const LocalClause& b : before) {
        if ((b.negative & pivot) == 0) continue;
        meter.step();
        const LocalClause resolvent{(a.positive | b.positive) & ~pivot,
                                    (a.negative | b.negative) & ~pivot};
        if ((resolvent.positive & resolvent.negative) != 0) continue;
        meter.counts.new_clauses += absorb(theory, resolvent, meter) ? 1 : 0;
      }
    }
  }
}

void copy_shared(const Cliques& cliques, Theories& theories, std::size_t from, std::size_t to,
                 Meter& meter) {
  const Bits shared = cliques.shared(from, to);
  for (const LocalClause& clause : theories[from]) {
    if ((clause.variables() & ~shared) != 0) continue;
    absorb(theories[to],
           {cliques.carry(clause.positive, from, to), cliques.carry(clause.negative, from, to)},
           meter);
  }
}

/// The pass towards the root. Tells whether it is free of the empty clause.
bool close_upwards(const Cliques& cliques, Theories& theories, Meter& meter) {
  for (std::size_t clique = 0; clique < cliques.size(); ++clique) {
    close(theories[clique], cliques.variables(clique).size(), meter);
    if (clique < cliques.root()) {
      copy_shared(cliques, theories, clique, cliques.parent(clique), meter);
    }
  }
  return std::ranges::count(theories[cliques.root()], Bits{0}, &LocalClause::variables) == 0;
}

bool clauses_entail(const Cliques& cliques, const Theories& theories, const Clause& query,
                    Meter meter) {
  if (const std::vector<std::size_t> homes = cliques.homes(query); !homes.empty()) {
    const LocalClause local = cliques.part_in(homes[0], query);
    return std::ranges::any_of(theories[homes[0]],
                               [&](const LocalClause& prime) { return prime.subsumes(local); });
  }
  Theories negated = theories;
  for (const Lit literal : query) {
    const Clause unit = {~literal};
    const std::size_t home = cliques.homes(unit)[0];
    absorb(negated[home], cliques.part_in(home, unit), meter);
  }
  return !close_upwards(cliques, negated, meter);
}

Cnf all_clauses(const Cliques& cliques, const Theories& theories, const Variables& variables) {
  Cnf repeated;
  for (std::size_t clique = 0; clique < cliques.size(); ++clique) {
    for (const LocalClause& local : theories[clique]) {
      Clause clause;
      for (Bits rest = local.variables(); rest != 0; rest &= rest - 1) {
        const int index = std::countr_zero(rest);
        clause.emplace_back(cliques.variables(clique)[index] + 1,
                            (local.positive >> index & 1U) != 0);
      }
      repeated.clauses.add(clause);
    }
  }
  Cnf cnf{variables};
  for (const Clause& clause : clause_set(repeated)) cnf.clauses.add(clause);
  return cnf;
}

}  // namespace

Solution cluster_models(const Cnf& cnf, const std::vector<Vertex>& order,
                        std::span<const Clause> queries, Meter& meter) {
  const Cliques cliques(cnf, order, meter);
  Relations relations;
  for (const std::vector<LocalClause>& theory : cliques.place(cnf)) {
    relations.push_back(models_of(theory, cliques.variables(relations.size()).size(), meter));
    meter.counts.table_entries += relations.back().size();
  }
  Solution solution{.satisfiable = reduce_upwards(cliques, relations, meter)};
  for (std::size_t clique = cliques.root(); clique-- > 0;) {
    semijoin(cliques, relations, cliques.parent(clique), clique, meter);
  }
  if (solution.satisfiable)
    solution.models = {first_model(cliques, relations, cnf.variables.count)};

  for (const Clause& query : queries) {
    Relations against = relations;
    for (std::size_t clique = 0; clique < cliques.size(); ++clique) {
      const LocalClause part = cliques.part_in(clique, query);
      std::erase_if(against[clique], [&](Bits model) { return part.holds_in(model); });
    }
    Meter aside = meter;
    solution.entailed.push_back(!reduce_upwards(cliques, against, aside));
  }
  return solution;
}

Solution cluster_clauses(const Cnf& cnf, const std::vector<Vertex>& order,
                         std::span<const Clause> queries, Meter& meter) {
  const Cliques cliques(cnf, order, meter);
  Theories theories;
  for (const std::vector<LocalClause>& placed : cliques.place(cnf)) {
    theories.emplace_back();
    for (const LocalClause& clause : placed) absorb(theories.back(), clause, meter);
  }
  Solution solution{.satisfiable = close_upwards(cliques, theories, meter)};
  for (std::size_t clique = cliques.root(); clique-- > 0;) {
    copy_shared(cliques, theories, cliques.parent(clique), clique, meter);
    close(theories[clique], cliques.variables(clique).size(), meter);
  }
  solution.extension = all_clauses(cliques, theories, cnf.variables);
  solution.models = find_models(*solution.extension, order, 1, meter);

  for (Clause query : queries) {
    solution.entailed.push_back(!normalize(query) ||
                                clauses_entail(cliques, theories, query, meter));
  }
  return solution;
}

}  // namespace tracekc::classic
