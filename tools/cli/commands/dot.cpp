#include "circuit/io/dot.hpp"

#include <fmt/core.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/input.hpp"
#include "tools/cli/usage.hpp"
#include "tools/common/graphviz.hpp"
#include "tools/common/picture.hpp"

namespace tracekc::cli {
namespace {

using common::kRenderedNodes;

struct DotRequest {
  InputOptions input;
  std::string path = "-";
  std::string format;
  bool counts = false;
  bool probabilities = false;
  DotOptions picture;
};

void check_dot_request(const DotRequest& request, const Console& console) {
  check_outputs({{"-o", request.path}}, console);
  if (request.picture.outputs > 0 && (request.counts || request.probabilities)) {
    throw InputError(
        "a node of a multi-output FBDD has no single count or probability; "
        "`tracekc marginals` gives those of the outputs");
  }
}

void draw_circuit(const DotRequest& request, Console& console) {
  check_dot_request(request, console);
  common::PictureFile file(request.path, request.format);
  const LoadedCircuit loaded = load_circuit(request.input, console);

  DotOptions options = request.picture;
  const bool limited_by_default = file.is_rendered() && !options.max_nodes;
  if (limited_by_default) options.max_nodes = kRenderedNodes;
  if (options.max_nodes == 0U) options.max_nodes.reset();
  options.assumptions = loaded.assumptions;
  options.annotation = common::annotation_for(
      loaded.circuit, {.counts = request.counts, .probabilities = request.probabilities},
      {.assumptions = loaded.assumptions, .budget = console.budget()});
  std::string dot;
  Output out(dot);
  const DotStatistics statistics = write_dot(loaded.circuit, out, options);
  out.flush();
  if (limited_by_default && statistics.truncated && statistics.drawn == kRenderedNodes) {
    console.note(
        fmt::format("the picture has only the {} nodes nearest the root; --max-nodes sets "
                    "how many, and 0 draws all",
                    kRenderedNodes));
  }
  file.commit(dot, console.budget());
  if (console.wants_json()) {
    console.print({{"nodes", statistics.drawn}, {"truncated", statistics.truncated}});
  }
}

}  // namespace

Action dot_command(Arguments& arguments) {
  arguments.describe("Draw a circuit",
                     {"tracekc dot examples/alarm.expr --probabilities -o alarm.svg",
                      "tracekc dot model.nnf --assume \"1 -3\" --depth 4 -o top.png"});
  const auto request = std::make_shared<DotRequest>();
  declare_input(arguments, request->input);
  arguments.option(
      "-o,--output", "FILE", &request->path,
      "DOT text, or by its ending an .svg, .png or .pdf file (default: standard output)");
  arguments.choice("--format", {"dot", "svg", "png", "pdf"}, request->format,
                   "Whatever the ending");
  arguments.flag("--counts", request->counts, "Show each node's models, over its own variables");
  arguments.flag("--probabilities", request->probabilities, "Show each node's probability");
  arguments.option("--depth", "N", &request->picture.depth, "Draw only this far from the root");
  arguments.option(
      "--max-nodes", "N", &request->picture.max_nodes,
      fmt::format("Draw only this many nodes; 0 is all (default: {} for Graphviz, all as DOT)",
                  kRenderedNodes));
  arguments.option("--outputs", "N", &request->picture.outputs,
                   "Draw the sinks of a multi-output FBDD that has this many outputs");
  arguments.option("--caption", "TEXT", &request->picture.caption, "A line under the picture");
  return [request](Console& console) {
    draw_circuit(*request, console);
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
