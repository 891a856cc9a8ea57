#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "circuit/base/intern_table.hpp"
#include "compiler/network/trace/plan.hpp"

// How the search of a network tells its subproblems apart. All of it lies in the inner loop.

namespace tracekc::detail {

using Word = std::uint64_t;

/// Where a small number lies in an array of words.
struct BitField {
  std::uint32_t word = 0;
  std::uint32_t shift = 0;
  Word mask = 0;

  void put(Word* words, Word value) const { words[word] |= value << shift; }
  [[nodiscard]] std::uint32_t get(const Word* words) const {
    return static_cast<std::uint32_t>(words[word] >> shift & mask);
  }
};

class BitLayout {
 public:
  BitField add(std::uint32_t largest) {
    const auto bits = static_cast<std::uint32_t>(std::bit_width(largest));
    if (bits == 0) return {};
    if (used_ + bits > 64) {
      ++words_;
      used_ = 0;
    }
    used_ += bits;
    return {words_ - 1, used_ - bits, (Word{1} << bits) - 1};
  }
  [[nodiscard]] std::size_t words() const { return words_; }

 private:
  std::uint32_t words_ = 1;
  std::uint32_t used_ = 0;
};

/// Numbers distinct keys of one length in the order in which they come.
class KeyNumbering {
 public:
  [[nodiscard]] std::uint32_t size() const { return size_; }
  /// The table has two to four slots for each key.
  [[nodiscard]] std::size_t memory_bytes() const {
    return (keys_.size() + 3 * std::size_t{size_}) * sizeof(Word);
  }

  std::uint32_t number(std::span<const Word> key) {
    Word hash = 0;
    for (const Word word : key) hash = stirred(hash, word ^ word >> 32U);
    const std::uint32_t found = table_.find_or_add(hash, [&](std::uint32_t known) {
      return std::equal(key.begin(), key.end(), &keys_[known * key.size()]);
    });
    if (found == size_) {
      keys_.append(key);
      ++size_;
    }
    return found;
  }

 private:
  InternTable table_;
  Buffer<Word> keys_;
  std::uint32_t size_ = 0;
};

/// For each subproblem of a variable, one of the assignments to its context that lead to it.
class Witnesses {
 public:
  Witnesses(const Network& network, std::span<const VariableId> context) : context_(context) {
    for (const VariableId id : context) {
      fields_.push_back(layout_.add(network.variables[id].size - 1));
    }
  }

  [[nodiscard]] std::size_t size() const { return packed_.size() / layout_.words(); }
  [[nodiscard]] std::size_t words() const { return layout_.words(); }
  void pack(const std::vector<State>& assignment, Word* words) const {
    std::fill_n(words, layout_.words(), 0);
    for (std::size_t i = 0; i < fields_.size(); ++i) fields_[i].put(words, assignment[context_[i]]);
  }
  void add(const std::vector<State>& assignment) {
    packed_.resize(packed_.size() + words());
    pack(assignment, packed_.end() - words());
  }
  void load(std::size_t index, std::vector<State>& assignment) const {
    const Word* const packed = &packed_[index * words()];
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      assignment[context_[i]] = fields_[i].get(packed);
    }
  }

 private:
  std::span<const VariableId> context_;
  BitLayout layout_;
  std::vector<BitField> fields_;
  Buffer<Word> packed_;
};

/// Which assignment to the first `level` variables of `factor` this is.
inline std::size_t prefix_of(const SearchPlan& plan, const SearchPlan::PlannedFactor& factor,
                             std::size_t level, const std::vector<State>& assignment) {
  return plan.network->entry({factor.scope.data(), level}, assignment);
}

/// The subproblems of one variable, as the states of its parent lead to them.
class SubproblemCache {
 public:
  SubproblemCache(const SearchPlan& plan, VariableId variable, Witnesses& witnesses)
      : plan_(&plan), parent_(plan.tree.parent(variable)), witnesses_(&witnesses) {
    const auto& open = plan.places[variable].open;
    by_context_ = !open;
    BitLayout layout;
    for (const auto& [index, level] : open.value_or(std::vector<SearchPlan::FactorLevel>())) {
      const SearchPlan::PlannedFactor& factor = plan.factors[index];
      (factor.scope[level - 1] == parent_ ? changing_ : steady_)
          .push_back({&factor, level, layout.add(factor.residuals.num_functions(level))});
    }
    key_.resize(by_context_ ? witnesses.words() : layout.words());
    steady_key_ = key_;
  }

  [[nodiscard]] std::size_t memory_bytes() const {
    return numbering_.memory_bytes() + witnesses_->size() * witnesses_->words() * sizeof(Word);
  }

  /// Does the work that is the same for all the parent's states.
  void enter(const std::vector<State>& assignment) {
    std::ranges::fill(steady_key_, 0);
    for (const Part& part : steady_) {
      part.put(steady_key_.data(), prefix_of(*plan_, *part.factor, part.level, assignment));
    }
    for (Part& part : changing_) {
      part.row = prefix_of(*plan_, *part.factor, part.level - 1, assignment) *
                 plan_->network->variables[parent_].size;
    }
  }

  std::uint32_t subproblem(const std::vector<State>& assignment) {
    if (by_context_) {
      witnesses_->pack(assignment, key_.data());
    } else {
      for (std::size_t i = 0; i < key_.size(); ++i) key_[i] = steady_key_[i];
      for (const Part& part : changing_) part.put(key_.data(), part.row + assignment[parent_]);
    }
    const std::uint32_t known = numbering_.size();
    const std::uint32_t number = numbering_.number(key_);
    if (number == known) witnesses_->add(assignment);
    return number;
  }

 private:
  /// An open factor's share of a key.
  struct Part {
    const SearchPlan::PlannedFactor* factor;
    std::uint32_t level;
    BitField field;
    std::size_t row = 0;

    /// All constants are alike here, as the arc on which a factor became one has recorded it.
    void put(Word* key, std::size_t prefix) const {
      const std::size_t id = factor->residuals.at(level, prefix);
      const std::size_t last_constant = factor->residuals.constants().size() - 1;
      field.put(key, std::max(id, last_constant) - last_constant);
    }
  };

  const SearchPlan* plan_;
  VariableId parent_;
  Witnesses* witnesses_;
  bool by_context_;
  std::vector<Part> steady_;
  std::vector<Part> changing_;
  std::vector<Word> steady_key_;
  std::vector<Word> key_;
  KeyNumbering numbering_;
};

}  // namespace tracekc::detail
