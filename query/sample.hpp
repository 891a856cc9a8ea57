#pragma once

#include <cstdint>
#include <memory>

#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc {

/// Draws models independently, each with a probability in proportion to its weight. The same
/// circuit, options and seed give the same models on every machine.
class Sampler {
 public:
  /// Throws an InputError where a weight is negative, or there are models but all weigh 0.
  Sampler(const Circuit& circuit, std::uint64_t seed, const QueryOptions& options = {});
  Sampler(Sampler&&) noexcept;
  Sampler& operator=(Sampler&&) noexcept;
  ~Sampler();

  /// A model, which lasts until the next call; null where there is none.
  [[nodiscard]] const Model* next();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tracekc
