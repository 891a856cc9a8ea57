#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>

#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc::cli {

struct EntailmentAnswer {
  /// A model that falsifies the clause; empty where it is entailed.
  std::optional<Model> counterexample;
};

[[nodiscard]] EntailmentAnswer answer_entailment(const Circuit& circuit,
                                                 std::span<const Lit> clause, QueryOptions options);

/// The field `entailed`, and where that is false `counterexample`.
[[nodiscard]] nlohmann::ordered_json to_json(const EntailmentAnswer& answer);

}  // namespace tracekc::cli
