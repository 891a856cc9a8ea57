#include "compiler/classic/families.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "circuit/base/error.hpp"

namespace tracekc::classic {
namespace {

Cnf empty_cnf(double variables, double literals) {
  if (variables > kMaxVariables || literals > kMaxGeneratedLiterals) {
    throw InputError(fmt::format(
        "this formula would have {:.3g} variables and {:.3g} literals, and the limits are {:.3g} "
        "and {:.3g}; choose smaller parameters",
        variables, literals, double{kMaxVariables}, kMaxGeneratedLiterals));
  }
  return {{static_cast<Var>(variables)}};
}

std::vector<Var> numbers_from(Var first, Var count) {
  std::vector<Var> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

/// The standard distributions differ between libraries, so none is used.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  std::size_t below(std::size_t bound) { return random_() % bound; }
  double fraction() { return std::ldexp(static_cast<double>(random_() >> 11U), -53); }
  /// `count` distinct members of `pool`, which it shuffles.
  std::vector<Var> pick(std::vector<Var>& pool, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) std::swap(pool[i], pool[i + below(pool.size() - i)]);
    return {pool.begin(), pool.begin() + static_cast<std::ptrdiff_t>(count)};
  }

  void add_clause(Cnf& cnf, std::vector<Var> variables, double positive) {
    std::sort(variables.begin(), variables.end());
    std::vector<Lit> clause;
    clause.reserve(variables.size());
    for (const Var variable : variables) clause.emplace_back(variable, fraction() < positive);
    cnf.clauses.add(clause);
  }
  void add_clauses(Cnf& cnf, std::vector<Var> clique, const RandomClauses& clauses) {
    if (clauses.length == 0 || clauses.length > clique.size()) {
      throw InputError(fmt::format("a clause cannot have {} of {} variables; choose 1 to {}",
                                   clauses.length, clique.size(), clique.size()));
    }
    for (std::uint32_t made = 0; made < clauses.count; ++made) {
      add_clause(cnf, pick(clique, clauses.length), clauses.positive);
    }
  }

 private:
  std::mt19937_64 random_;
};

double literals_in(const RandomClauses& clauses) { return 1.0 * clauses.count * clauses.length; }

/// A variable for each row and column: each row has a column, and no two rows share one.
void add_injection(Cnf& cnf, Var rows, Var columns) {
  for (Var row = 0; row < rows; ++row) {
    std::vector<Lit> somewhere;
    for (Var column = 1; column <= columns; ++column) {
      somewhere.emplace_back(row * columns + column, true);
      for (Var other = 0; other < row; ++other) {
        cnf.clauses.add({Lit(other * columns + column, false), ~somewhere.back()});
      }
    }
    cnf.clauses.add(somewhere);
  }
}

}  // namespace

Cnf uniform_cnf(Var variables, const RandomClauses& clauses) {
  return chain_cnf(1, variables, clauses);
}

Cnf chain_cnf(std::uint32_t cliques, Var variables, const RandomClauses& clauses) {
  Cnf cnf = empty_cnf(1.0 * cliques * variables, cliques * (literals_in(clauses) + 2));
  Dice dice(clauses.seed);
  for (std::uint32_t clique = 0; clique < cliques; ++clique) {
    const Var first = clique * variables + 1;
    dice.add_clauses(cnf, numbers_from(first, variables), clauses);
    if (clique == 0) continue;
    const auto before = static_cast<Var>(first - 1 - dice.below(variables));
    const auto after = static_cast<Var>(first + dice.below(variables));
    dice.add_clause(cnf, {before, after}, clauses.positive);
  }
  return cnf;
}

Cnf km_tree_cnf(std::uint32_t cliques, Var k, Var m, const RandomClauses& clauses) {
  Cnf cnf = empty_cnf(k + 1.0 * cliques * m, cliques * std::max(literals_in(clauses), 1.0 * k + m));
  Dice dice(clauses.seed);
  std::vector<std::vector<Var>> made;
  for (std::uint32_t index = 0; index < cliques; ++index) {
    std::vector<Var> clique =
        index == 0 ? numbers_from(1, k) : dice.pick(made[dice.below(index)], k);
    for (const Var fresh : numbers_from(k + index * m + 1, m)) clique.push_back(fresh);
    dice.add_clauses(cnf, clique, clauses);
    made.push_back(std::move(clique));
  }
  return cnf;
}

Cnf string_of_pearls(Var holes, Var pearls) {
  Cnf cnf = empty_cnf((holes + 1.0) * pearls, 1.0 * holes * pearls * (9.0 * pearls + holes));
  const auto elsewhere = [&](Var hole, Var pearl) {
    return Lit((hole - 1) * pearls + pearl, false);
  };
  const auto red = [&](Var pearl) { return Lit(holes * pearls + pearl, true); };
  add_injection(cnf, holes, pearls);
  for (Var j = 1; j <= pearls && holes > 0; ++j) {
    cnf.clauses.add({elsewhere(1, j), red(j)});
    cnf.clauses.add({elsewhere(holes, j), ~red(j)});
    for (Var i = 1; i <= holes; ++i) {
      for (Var other = 1; other <= pearls; ++other) {
        if (other < j) cnf.clauses.add({elsewhere(i, other), elsewhere(i, j)});
        if (other == j || i == holes) continue;
        cnf.clauses.add({elsewhere(i, j), elsewhere(i + 1, other), ~red(j), red(other)});
        cnf.clauses.add({elsewhere(i, j), elsewhere(i + 1, other), red(j), ~red(other)});
      }
    }
  }
  return cnf;
}

Advice bisect_pearls(Var holes, Var pearls) {
  return [holes, pearls](const Assignment& assignment) {
    // The variable that puts a pearl in the hole, or failing that, one that still might.
    const auto occupant = [&](Var hole) {
      VariableId open = hole * pearls;
      for (VariableId variable = (hole + 1) * pearls; variable-- > hole * pearls;) {
        if (assignment.states()[variable] == 1) return variable;
        if (!assignment.is_set(variable)) open = variable;
      }
      return open;
    };
    Var red = 0;
    Var blue = holes - 1;
    while (blue - red > 1) {
      const Var middle = (red + blue) / 2;
      const VariableId placed = occupant(middle);
      const VariableId colour = holes * pearls + placed % pearls;
      if (!assignment.is_set(placed)) return placed;
      if (!assignment.is_set(colour)) return colour;
      (assignment.states()[colour] == 1 ? red : blue) = middle;
    }
    return assignment.is_set(occupant(red)) ? occupant(blue) : occupant(red);
  };
}

Cnf pigeonhole(Var pigeons, Var holes) {
  Cnf cnf = empty_cnf(1.0 * pigeons * holes, 1.0 * pigeons * pigeons * std::max(holes, 1U));
  add_injection(cnf, pigeons, holes);
  return cnf;
}

Cnf disjoint_clauses(std::uint32_t count, std::uint32_t length) {
  Cnf cnf = empty_cnf(1.0 * count * length, 1.0 * count * std::max(length, 1U));
  Dice dice(0);
  for (std::uint32_t index = 0; index < count; ++index) {
    dice.add_clause(cnf, numbers_from(index * length + 1, length), 1);
  }
  return cnf;
}

Network random_bayesian_network(VariableId variables, std::uint32_t parents, std::uint32_t window,
                                std::uint64_t seed) {
  Dice dice(seed);
  Network network;
  for (VariableId child = 0; child < variables; ++child) {
    network.variables.push_back({std::to_string(child), 2});
    std::vector<Var> before =
        numbers_from(child - std::min(child, window), std::min(child, window));
    Factor factor{dice.pick(before, std::min<std::size_t>(parents, before.size())), {}};
    for (std::size_t row = 0; row < std::size_t{1} << factor.scope.size(); ++row) {
      const double chance = static_cast<double>(1 + dice.below(15)) / 16;
      factor.values.push_back(chance);
      factor.values.push_back(1 - chance);
    }
    factor.scope.push_back(child);
    network.factors.push_back(std::move(factor));
  }
  return network;
}

}  // namespace tracekc::classic
