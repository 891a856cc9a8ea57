#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"
#include "compiler/network/answer.hpp"

namespace tracekc::common {

enum class InferenceEngine : std::uint8_t { Auto, Tables, Circuit };

/// One task under many rows of evidence.
struct InferenceBatch {
  InferenceTask task = InferenceTask::Probability;
  std::span<const Evidence> rows = {};
  /// Gets each row's answer, in order, with the engine that found it.
  std::function<void(NetworkAnswer, InferenceEngine)> deliver = {};
  Budget budget = {};
};

/// `circuit` encodes a network of `variables`.
void infer_from_circuit(const Circuit& circuit, std::span<const DiscreteVariable> variables,
                        const InferenceBatch& batch);

/// Auto takes the engine whose estimated time for the whole batch is less.
void infer_from_network(const Network& network, InferenceEngine engine,
                        const InferenceBatch& batch);

}  // namespace tracekc::common
