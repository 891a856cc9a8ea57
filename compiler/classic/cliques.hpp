#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/classic/clause.hpp"
#include "compiler/classic/meter.hpp"
#include "compiler/structure/tree_decomposition.hpp"

namespace tracekc::classic {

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

/// By clique.
using Theories = std::vector<std::vector<LocalClause>>;

/// Steps 1 to 4 of TC and CTC: the maximal cliques as a tree, with the root last.
class Cliques {
 public:
  /// Throws LimitReached where a clique has more than kMaxCliqueSize variables.
  Cliques(const Cnf& cnf, const std::vector<Vertex>& order, Meter& meter);

  [[nodiscard]] std::size_t size() const { return tree_.bags.size(); }
  [[nodiscard]] std::size_t root() const { return size() - 1; }
  [[nodiscard]] std::size_t parent(std::size_t clique) const { return tree_.parents[clique]; }
  [[nodiscard]] std::span<const Vertex> variables(std::size_t clique) const {
    return tree_.bags[clique];
  }

  /// The literals of `clause` that lie in the clique.
  [[nodiscard]] LocalClause part_in(std::size_t clique, const Clause& clause) const;
  /// The cliques that contain all the variables of `clause`; for the empty clause, the root.
  [[nodiscard]] std::vector<std::size_t> homes(const Clause& clause) const;
  /// Each clause of `cnf` in all its homes.
  [[nodiscard]] Theories place(const Cnf& cnf) const;

  /// The bits of the variables that two cliques share, at their places in `to`.
  [[nodiscard]] Bits carry(Bits bits, std::size_t from, std::size_t to) const;
  /// At their places in `clique`.
  [[nodiscard]] Bits shared(std::size_t clique, std::size_t other) const {
    return carry(~Bits{0}, other, clique);
  }

 private:
  TreeDecomposition tree_;
  Rows<std::uint32_t> cliques_of_;
};

}  // namespace tracekc::classic
