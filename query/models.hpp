#pragma once

#include <memory>

#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc {

/// Gives each model once, in time and memory that do not grow with the models before it.
/// Weights play no part.
class ModelEnumerator {
 public:
  explicit ModelEnumerator(const Circuit& circuit, const QueryOptions& options = {});
  ModelEnumerator(ModelEnumerator&&) noexcept;
  ModelEnumerator& operator=(ModelEnumerator&&) noexcept;
  ~ModelEnumerator();

  /// The next model, which lasts until the next call; null after the last.
  [[nodiscard]] const Model* next();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tracekc
