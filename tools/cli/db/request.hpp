#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "compiler/database/query.hpp"
#include "tools/cli/circuit_output.hpp"

namespace tracekc::cli {

struct DbRequest {
  std::string folder;
  std::string query;
  std::string method = "auto";
  bool explain = false;
  std::optional<std::uint32_t> influence;
  std::optional<std::string> lineage;
  OutputOptions output;

  [[nodiscard]] bool saves_circuit() const { return !output.path.empty(); }
  /// The option that only the grounded method can serve, if one was given.
  [[nodiscard]] const char* grounded_option() const {
    return saves_circuit() ? "-o" : (influence ? "--influence" : nullptr);
  }
  [[nodiscard]] bool saves_to_standard_output() const {
    return lineage == "-" || output.path == "-";
  }
};

/// Throws an InputError where the options contradict each other, or `query`.
void check_db_request(const DbRequest& request, const db::Query& query, const Console& console);

}  // namespace tracekc::cli
