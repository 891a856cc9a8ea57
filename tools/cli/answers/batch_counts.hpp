#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "tools/cli/input.hpp"

namespace tracekc::cli {

struct BatchRequest {
  InputOptions input;
  std::optional<std::string> assume_file;
  std::optional<std::string> weight_sets;
  std::optional<std::string> columns;
  std::uint32_t threads = 1;
  bool unweighted = false;
  bool exact = false;
};

/// Prints a count for each row of the one file that `request` names, as they are found.
void print_batch_counts(const BatchRequest& request, Console& console);

}  // namespace tracekc::cli
