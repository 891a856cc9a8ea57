#pragma once

#include <gmpxx.h>

#include <nlohmann/json_fwd.hpp>
#include <vector>

#include "tools/cli/answers/count_answer.hpp"

namespace tracekc::cli {

struct MarginalsAnswer {
  CountAnswer total;
  /// The scope, ascending. The next two follow it, or are empty.
  std::vector<Var> variables = {};
  /// Empty where the total is 0.
  std::vector<Real> probabilities = {};
  /// Empty where there are weights, or the numbers would fill hundreds of megabytes.
  std::vector<mpz_class> counts = {};
  /// True in every model, and in none, whatever the models weigh.
  std::vector<Var> core = {};
  std::vector<Var> dead = {};
};

/// Notes on what is left out go to `diagnostics`.
[[nodiscard]] MarginalsAnswer answer_marginals(const Circuit& circuit, bool weighted,
                                               const QueryOptions& options,
                                               const Diagnostics& diagnostics);

/// The fields of a count, and `marginals`, `counts`, `core` and `dead`.
[[nodiscard]] nlohmann::ordered_json to_json(const MarginalsAnswer& answer);

}  // namespace tracekc::cli
