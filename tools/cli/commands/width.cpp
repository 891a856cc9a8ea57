#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <nlohmann/json.hpp>

#include "compiler/formula/dimacs.hpp"
#include "compiler/network/read_network.hpp"
#include "compiler/structure/annealing.hpp"
#include "compiler/structure/drawing.hpp"
#include "compiler/structure/ordering.hpp"
#include "compiler/structure/pace.hpp"
#include "tools/cli/given_order.hpp"
#include "tools/common/graphviz.hpp"

namespace tracekc::cli {
namespace {

struct WidthOptions {
  std::string path;
  std::string heuristic = "min-fill";
  std::optional<std::uint32_t> tries;
  std::uint64_t seed = 0;
  GivenOrderOptions given;
  bool shallow = false;
  std::optional<std::string> output;
  std::string format;
  std::string draw = "tree";
};

struct WidthSubject {
  Shape shape;
  /// The states of each variable.
  std::vector<std::uint32_t> sizes = {};
  /// A CNF's clauses or a DNF's terms, for their signs.
  std::optional<Cnf> formula = {};
};

WidthSubject read_width_subject(const Source& source, const Console& console) {
  if (is_network(source)) {
    const Network network = read_network(source, console.diagnostics());
    WidthSubject subject{shape_of(network)};
    for (const DiscreteVariable& variable : network.variables)
      subject.sizes.push_back(variable.size);
    return subject;
  }
  if (is_pace_graph(source)) {
    const Hypergraph graph = read_pace_graph(source);
    return {{graph, {graph.vertices}}};
  }
  if (!is_dimacs(source)) {
    throw InputError(
        fmt::format("{}: expected a CNF, a DNF, a network or a PACE graph", source.name()));
  }
  std::variant<Cnf, Dnf> formula = read_dimacs(source, console.diagnostics(), {.project = false});
  Dnf* const dnf = std::get_if<Dnf>(&formula);
  Cnf cnf = dnf != nullptr ? Cnf{dnf->variables, std::move(dnf->terms)}
                           : std::get<Cnf>(std::move(formula));
  return {shape_of(cnf.variables, cnf.clauses), {}, std::move(cnf)};
}

Graph bounded_primal_graph(const Hypergraph& hypergraph) {
  constexpr Vertex kMostVertices = 10'000'000;
  constexpr std::size_t kLongestEdge = 10'000;
  if (hypergraph.vertices > kMostVertices) {
    throw LimitReached(fmt::format("width takes at most {} variables", kMostVertices));
  }
  for (std::size_t edge = 0; edge < hypergraph.edges.size(); ++edge) {
    if (hypergraph.edges[edge].size() <= kLongestEdge) continue;
    throw LimitReached(fmt::format("clause {} alone makes the width {}; the limit for one is {}",
                                   edge + 1, hypergraph.edges[edge].size() - 1, kLongestEdge - 1));
  }
  return hypergraph.primal_graph();
}

std::vector<Vertex> chosen_order(const WidthOptions& options, const WidthSubject& subject,
                                 const Graph& graph, const Budget& budget) {
  if (options.given.given()) {
    return completed_order(graph, read_given_order(options.given, subject.shape), budget);
  }
  if (options.heuristic == "anneal") {
    return annealed_order(graph, subject.sizes,
                          {.moves_per_entry = 1, .max_moves = 2e7, .budget = budget});
  }
  const Heuristic heuristic = heuristic_named(options.heuristic);
  // A small graph affords many tries within a fraction of a second.
  const std::size_t affordable = 200'000 / (graph.size() + graph.num_edges() + 1);
  const auto tries = static_cast<std::uint32_t>(
      std::min<std::size_t>(heuristic == Heuristic::Hypergraph ? affordable / 8 : affordable, 64));
  const OrderingOptions ordering{heuristic, options.tries.value_or(tries), options.seed, budget};
  return subject.formula && heuristic == Heuristic::MinDiversity
             ? find_order(*subject.formula, ordering)
             : find_order(graph, ordering);
}

/// Where -o goes. It is opened before the long work.
class WidthOutput {
 public:
  explicit WidthOutput(const WidthOptions& options) : format_(options.format), draw_(options.draw) {
    const std::string path = options.output.value_or("-");
    for (const char* const ending : {"gr", "order", "dot", "svg", "png", "pdf"}) {
      if (format_.empty() && path.ends_with(std::string(".") + ending)) format_ = ending;
    }
    if (format_.empty()) format_ = "td";
    if (format_ == "td" || format_ == "gr" || format_ == "order") {
      file_.emplace(path);
    } else {
      picture_.emplace(path, format_);
    }
  }

  void write(const Shape& shape, const Graph& graph, const EliminationTree& tree) {
    if (picture_) {
      picture_->commit(drawing(shape, graph, tree));
      return;
    }
    if (format_ == "td") write_tree_decomposition(tree_decomposition(tree), file_->out());
    if (format_ == "gr") write_pace_graph(graph, file_->out());
    if (format_ == "order") write_order(tree.order(), shape, file_->out());
    file_->commit();
  }

 private:
  [[nodiscard]] std::string drawing(const Shape& shape, const Graph& graph,
                                    const EliminationTree& tree) const {
    const VertexNames names = [&](Vertex vertex) { return shape.variables.label(vertex + 1); };
    std::string dot;
    Output out(dot);
    if (draw_ == "graph") write_dot(graph, names, out);
    if (draw_ == "tree") write_dot(tree_decomposition(tree), names, out);
    if (draw_ == "branch")
      write_dot(branch_decomposition(shape.hypergraph, tree.order()), names, out);
    if (draw_ == "pseudo") write_dot(PseudoTree(tree), names, out);
    out.flush();
    return dot;
  }

  std::string format_;
  std::string draw_;
  std::optional<OutputFile> file_;
  std::optional<common::PictureFile> picture_;
};

nlohmann::ordered_json width_figures(const WidthSubject& subject, const Graph& graph,
                                     const EliminationTree& tree) {
  const Shape& shape = subject.shape;
  nlohmann::ordered_json figures = {{"variables", graph.size()},
                                    {"edges", graph.num_edges()},
                                    {"width", tree.width()},
                                    {"height", height(tree)},
                                    {"bags", tree_decomposition(tree).bags.size()}};
  // The labels of a branch decomposition can take as much room as the clauses times the width.
  if (shape.hypergraph.edges.size() * tree.width() <= 20'000'000) {
    figures["branch_width"] = branch_decomposition(shape.hypergraph, tree.order()).width();
  }
  if (const double entries = table_entries(tree, subject.sizes); std::isfinite(entries)) {
    figures["table_entries"] = fmt::format("{:.15g}", entries);
  }
  if (subject.formula) figures["diversity"] = diversity(*subject.formula, tree.order());
  return figures;
}

Status run_width(const WidthOptions& options, Console& console) {
  std::optional<WidthOutput> output;
  if (options.output || !options.format.empty()) output.emplace(options);
  const bool prints_file = output && options.output.value_or("-") == "-";
  if (prints_file && console.wants_json()) {
    throw InputError("--json and the file both need standard output; name a file with -o");
  }
  WidthSubject subject = read_width_subject(Source::open(options.path), console);
  const Graph graph = bounded_primal_graph(subject.shape.hypergraph);
  subject.sizes.resize(graph.size(), 2);
  EliminationTree tree(graph, chosen_order(options, subject, graph, console.budget()));
  if (options.shallow) {
    EliminationTree shallow(graph, shallow_order(tree_decomposition(tree)));
    if (height(shallow) < height(tree)) tree = std::move(shallow);
  }
  if (output) output->write(subject.shape, graph, tree);
  if (prints_file) return Status::Answered;

  nlohmann::ordered_json figures = width_figures(subject, graph, tree);
  if (!console.wants_json()) {
    for (const auto& [name, value] : figures.items()) {
      console.out() << name << ' ' << (value.is_string() ? value.get<std::string>() : value.dump())
                    << '\n';
    }
    return Status::Answered;
  }
  nlohmann::ordered_json& ordering = figures["ordering"] = nlohmann::ordered_json::array();
  for (const Vertex vertex : tree.order()) {
    if (subject.shape.numbered) {
      ordering.push_back(vertex + 1);
    } else {
      ordering.push_back(subject.shape.variables.label(vertex + 1));
    }
  }
  console.print(figures);
  return Status::Answered;
}

}  // namespace

Action width_command(Arguments& arguments) {
  arguments.describe("Find an elimination order, its decompositions, and their width and height",
                     {"tracekc width examples/greenhouse.bif --heuristic hypergraph",
                      "tracekc width examples/bicycle.cnf -o bicycle.td",
                      "tracekc width examples/greenhouse.bif --draw pseudo -o pseudo.dot"});
  auto options = std::make_shared<WidthOptions>();
  std::vector<std::string> heuristics = heuristic_names();
  heuristics.emplace_back("anneal");
  arguments.required("IN", "FILE", &options->path, "A CNF, a DNF, a network or a PACE .gr graph");
  arguments.choice("--heuristic", heuristics, options->heuristic,
                   "How to order; hypergraph aims at height, and anneal at small tables");
  arguments.option("--tries", "N", &options->tries,
                   "Keep the best of this many tie-breaks (default: up to 64, by size)");
  arguments.option("--seed", "S", &options->seed, "For the tie-breaks");
  declare_given_order(arguments, options->given);
  arguments.flag("--shallow", options->shallow, "Rebalance for a height of about width × log n");
  arguments.option("-o,--output", "OUT", &options->output, "Write a file; - is standard output");
  arguments.choice("--format", {"td", "gr", "order", "dot", "svg", "png", "pdf"}, options->format,
                   "By default from the ending of OUT, or else td");
  arguments.choice("--draw", {"tree", "branch", "pseudo", "graph"}, options->draw,
                   "What a picture shows: a decomposition, the pseudo tree or the primal graph");
  return [options](Console& console) { return run_width(*options, console); };
}

}  // namespace tracekc::cli
