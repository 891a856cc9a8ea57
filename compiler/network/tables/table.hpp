#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/network/memory.hpp"
#include "compiler/network/network.hpp"
#include "compiler/network/tables/block_walk.hpp"
#include "compiler/network/tables/semiring.hpp"

namespace tracekc {

/// A Factor with the values of a semiring.
template <class Semiring>
struct FactorTable {
  std::vector<VariableId> scope = {};
  std::vector<typename Semiring::Value> values = {};
  /// The values stand for themselves times 2^exponent. It is 0 unless they are doubles that are
  /// multiplied, which are rescaled to stay near 1. That can still underflow within one table.
  std::int64_t exponent = 0;
};

/// Throws LimitReached if `entries` of `entry_bytes` each pass the budget's memory limit, or where
/// it has none, the machine's memory.
void check_table_memory(double entries, std::size_t entry_bytes, const Budget& budget);
/// Divides `values` by a power of two if their largest is far from 1, and returns its exponent.
[[nodiscard]] int rescale(std::span<double> values);

template <class Semiring>
void rescale(FactorTable<Semiring>& table) {
  if constexpr (std::is_base_of_v<SumProduct<double>, Semiring>) {
    table.exponent += rescale(table.values);
  }
}

template <class Semiring>
[[nodiscard]] FactorTable<Semiring> to_table(const Factor& factor) {
  FactorTable<Semiring> table{factor.scope};
  table.values.reserve(factor.values.size());
  for (const double entry : factor.values) table.values.push_back(Semiring::from(entry));
  rescale(table);
  return table;
}

namespace detail {

/// Sets `product` to the inputs' product over this block. Gives false where it is plainly zero.
template <class Semiring, class Value>
bool multiply_block(const BlockWalk& walk, std::span<const FactorTable<Semiring>* const> inputs,
                    Value* __restrict product) {
  Value common = Semiring::one();
  for (std::size_t index = 0; index < inputs.size(); ++index) {
    if (walk.layout(index) != BlockWalk::Layout::Single) continue;
    common = Semiring::multiply(common, inputs[index]->values[walk.start(index)]);
  }
  if (common == Semiring::zero()) return false;

  const std::size_t size = walk.block_size();
  bool started = false;
  const auto multiply_by = [&](auto entry) {
    if (started) {
      for (std::size_t i = 0; i < size; ++i) product[i] = Semiring::multiply(product[i], entry(i));
    } else {
      for (std::size_t i = 0; i < size; ++i) product[i] = Semiring::multiply(common, entry(i));
    }
    started = true;
  };
  for (std::size_t index = 0; index < inputs.size(); ++index) {
    const Value* const values = &inputs[index]->values[walk.start(index)];
    const std::size_t* const offsets = walk.offsets(index);
    if (walk.layout(index) == BlockWalk::Layout::Contiguous) {
      multiply_by([values](std::size_t i) -> const Value& { return values[i]; });
    } else if (walk.layout(index) == BlockWalk::Layout::Scattered) {
      multiply_by([values, offsets](std::size_t i) -> const Value& { return values[offsets[i]]; });
    }
  }
  if (!started) std::fill_n(product, size, common);
  return true;
}

/// Adds a block's products to the entries of the walk's table `index`, which start at `sums`.
template <class Semiring, class Value>
void add_block(const BlockWalk& walk, std::size_t index, const Value* __restrict product,
               Value* __restrict sums) {
  const std::size_t size = walk.block_size();
  if (walk.layout(index) == BlockWalk::Layout::Contiguous) {
    for (std::size_t i = 0; i < size; ++i) sums[i] = Semiring::add(sums[i], product[i]);
  } else if (walk.layout(index) == BlockWalk::Layout::Scattered) {
    const std::size_t* const offsets = walk.offsets(index);
    for (std::size_t i = 0; i < size; ++i) {
      sums[offsets[i]] = Semiring::add(sums[offsets[i]], product[i]);
    }
  } else {
    // Adding in fours keeps the chain of dependent additions short.
    std::size_t i = 0;
    for (; i + 4 <= size; i += 4) {
      *sums = Semiring::add(*sums, Semiring::add(Semiring::add(product[i], product[i + 1]),
                                                 Semiring::add(product[i + 2], product[i + 3])));
    }
    for (; i < size; ++i) *sums = Semiring::add(*sums, product[i]);
  }
}

}  // namespace detail

/// The product of `inputs` over `scope`, summed down to each of `targets` in one pass and without
/// being stored. Their variables are all in `scope`. It is fastest where every table keeps the
/// order of `scope`, and the variables that the first target lacks come first.
template <class Semiring>
[[nodiscard]] std::vector<FactorTable<Semiring>> contract(
    const Network& network, std::span<const VariableId> scope,
    std::span<const FactorTable<Semiring>* const> inputs,
    std::span<const std::vector<VariableId>> targets, const Budget& budget = {}) {
  using Value = typename Semiring::Value;
  BlockWalk walk(network, scope, targets.empty() ? 0 : scope.size() - targets[0].size());
  std::int64_t exponent = 0;
  for (const FactorTable<Semiring>* const input : inputs) {
    walk.add_table(input->scope);
    exponent += input->exponent;
  }
  std::vector<FactorTable<Semiring>> outputs;
  for (const std::vector<VariableId>& target : targets) {
    walk.add_table(target);
    const double entries = network.table_size(target);
    check_table_memory(entries, sizeof(Value), budget);
    std::vector<Value>& values =
        outputs.emplace_back(FactorTable<Semiring>{target, {}, exponent}).values;
    values.reserve(static_cast<std::size_t>(entries));
    prefer_huge_pages(values.data(), values.capacity() * sizeof(Value));
    values.resize(static_cast<std::size_t>(entries), Semiring::zero());
  }

  std::vector<Value> product(walk.block_size());
  std::size_t blocks = 0;
  do {
    if (++blocks % 1024 == 0) budget.check();
    if (!detail::multiply_block<Semiring>(walk, inputs, product.data())) continue;
    for (std::size_t output = 0; output < outputs.size(); ++output) {
      const std::size_t index = inputs.size() + output;
      detail::add_block<Semiring>(walk, index, product.data(),
                                  &outputs[output].values[walk.start(index)]);
    }
  } while (walk.next());
  for (FactorTable<Semiring>& output : outputs) rescale(output);
  return outputs;
}

/// As above, for one target.
template <class Semiring>
[[nodiscard]] FactorTable<Semiring> contract_to(
    const Network& network, std::span<const VariableId> scope,
    std::span<const FactorTable<Semiring>* const> inputs, const std::vector<VariableId>& target,
    const Budget& budget = {}) {
  return std::move(contract<Semiring>(network, scope, inputs, {&target, 1}, budget)[0]);
}

}  // namespace tracekc
