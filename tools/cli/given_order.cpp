#include "tools/cli/given_order.hpp"

namespace tracekc::cli {

void declare_given_order(Arguments& arguments, GivenOrderOptions& options) {
  arguments.option("--order", "FILE", &options.order,
                   "Follow this elimination order: its first variable is decided last");
  arguments.option("--td", "FILE", &options.td, "Follow this tree decomposition, in PACE format");
}

std::vector<Vertex> read_given_order(const GivenOrderOptions& options, const Shape& shape) {
  if (options.order && options.td)
    throw InputError("--order and --td exclude each other; give one");
  return options.order ? read_order_file(Source::open(*options.order), shape)
                       : read_decomposition_order(Source::open(*options.td), shape);
}

}  // namespace tracekc::cli
