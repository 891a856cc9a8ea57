#pragma once

#include <gmpxx.h>

#include <nlohmann/json_fwd.hpp>
#include <variant>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "query/options.hpp"
#include "tools/cli/console.hpp"

namespace tracekc::cli {

struct CountAnswer {
  /// Whether there is a model, whatever it weighs.
  bool satisfiable = false;
  bool projected = false;
  /// A number of models, or a weighted count: rounded, or as a fraction.
  std::variant<mpz_class, Real, mpq_class> count;
};

struct CountMode {
  bool unweighted = false;
  bool exact = false;
};

/// The count that a user expects: weighted where there are weights.
[[nodiscard]] CountAnswer answer_count(const Circuit& circuit, CountMode mode,
                                       const QueryOptions& options);

/// The fields `satisfiable`, `type`, `count` and `log10`.
[[nodiscard]] nlohmann::ordered_json to_json(const CountAnswer& answer);

/// The result lines of the model counting competition, or JSON where the console wants that.
void print_count(const CountAnswer& answer, Console& console);

}  // namespace tracekc::cli
