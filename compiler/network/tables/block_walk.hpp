#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/network/network.hpp"

namespace tracekc {

/// Goes through the assignments to some variables a block at a time, and keeps track of where
/// several tables hold their entries for the block. A block fits the first-level cache, and lets
/// the loops over it be tight and vectorised.
class BlockWalk {
 public:
  /// How a table's entries for one block lie.
  enum class Layout : std::uint8_t { Single, Contiguous, Scattered };

  /// The last variables of `scope` make the block. Of the others, the first `inner` vary fastest.
  BlockWalk(const Network& network, std::span<const VariableId> scope, std::size_t inner);

  /// Tracks one more table. Its variables are among those of the walk, in any order.
  void add_table(std::span<const VariableId> table_scope);

  [[nodiscard]] std::size_t block_size() const { return block_size_; }
  [[nodiscard]] Layout layout(std::size_t table) const { return tables_[table].layout; }
  /// Where the table's entries for this block start.
  [[nodiscard]] std::size_t start(std::size_t table) const { return tables_[table].start; }
  /// From there to each entry, for a Scattered table.
  [[nodiscard]] const std::size_t* offsets(std::size_t table) const {
    return tables_[table].offsets.data();
  }
  /// Moves on to the next block, if there is one.
  bool next();

 private:
  struct Tracked {
    Layout layout = Layout::Single;
    std::size_t start = 0;
    std::vector<std::size_t> offsets;
    /// By outer variable: how `start` changes, modulo 2^64, when it steps and the faster ones wrap.
    std::vector<std::size_t> steps;
  };

  const Network* network_;
  /// Both have the fastest first.
  std::vector<VariableId> block_;
  std::vector<VariableId> outer_;
  std::vector<State> states_;
  std::size_t block_size_ = 1;
  std::vector<Tracked> tables_;
};

}  // namespace tracekc
