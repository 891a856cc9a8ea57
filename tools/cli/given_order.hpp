#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/cli/command.hpp"
#include "tools/cli/order_file.hpp"

namespace tracekc::cli {

struct GivenOrderOptions {
  std::optional<std::string> order = {};
  std::optional<std::string> td = {};

  [[nodiscard]] bool given() const { return order || td; }
};

/// Declares --order and --td.
void declare_given_order(Arguments& arguments, GivenOrderOptions& options);

/// The elimination order that one of the options gives. That of --order may leave vertices out.
[[nodiscard]] std::vector<Vertex> read_given_order(const GivenOrderOptions& options,
                                                   const Shape& shape);

}  // namespace tracekc::cli
