#pragma once

#include <gmpxx.h>

#include <memory>
#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc {

/// Exact model counts under one set of assumptions after another. It keeps every node's count, and
/// computes again only what the assumed variables reach. One thread at a time may use it.
class AssumptionCounter {
 public:
  /// The assumptions of `options` hold in every count, and its budget is for all of them together.
  explicit AssumptionCounter(const Circuit& circuit, const QueryOptions& options = {});
  AssumptionCounter(AssumptionCounter&&) noexcept;
  AssumptionCounter& operator=(AssumptionCounter&&) noexcept;
  ~AssumptionCounter();

  /// How many models hold all of `literals`. Throws an InputError for one that is out of scope.
  [[nodiscard]] mpz_class count(std::span<const Lit> literals);
  /// The same for each of `queries`, on up to `threads` threads.
  [[nodiscard]] std::vector<mpz_class> count_each(std::span<const std::vector<Lit>> queries,
                                                  unsigned threads = 1);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace tracekc
