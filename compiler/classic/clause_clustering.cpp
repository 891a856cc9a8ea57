#include <algorithm>
#include <bit>

#include "compiler/classic/cliques.hpp"
#include "compiler/classic/resolution.hpp"

namespace tracekc::classic {
namespace {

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
