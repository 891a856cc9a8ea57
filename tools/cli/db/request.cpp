#include "tools/cli/db/request.hpp"

#include <fmt/core.h>

#include "tools/cli/usage.hpp"

namespace tracekc::cli {

void check_db_request(const DbRequest& request, const db::Query& query, const Console& console) {
  if (request.method == "lifted" && request.grounded_option() != nullptr) {
    throw InputError(
        fmt::format("{} needs the circuit, which --method lifted does not build; "
                    "leave out one of them",
                    request.grounded_option()));
  }
  if (!query.head.empty() && (request.lineage || request.saves_circuit())) {
    throw InputError(
        "--lineage and -o save one lineage, and each answer has its own; put one answer's values "
        "in place of the head variables");
  }
  check_optional_output(request.output);
  check_outputs({{"--lineage", request.lineage}, {"-o", request.output.file()}}, console);
  if (request.explain && request.saves_to_standard_output()) {
    throw InputError("--explain needs standard output to itself; name a file instead of -");
  }
}

}  // namespace tracekc::cli
