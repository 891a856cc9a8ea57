#include "compiler/classic/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <memory>

#include "circuit/base/names.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/network/evidence.hpp"
#include "compiler/network/read_network.hpp"
#include "tools/cli/circuit_output.hpp"
#include "tools/cli/given_order.hpp"
#include "tools/cli/problem.hpp"
#include "tools/cli/solve_report.hpp"
#include "tools/common/graphviz.hpp"

namespace tracekc::cli {
namespace {

using classic::Algorithm;

struct SolveCommand {
  std::string path;
  std::string algorithm;
  std::optional<std::uint32_t> bound;
  std::string order;
  GivenOrderOptions given;
  std::string semiring;
  std::string propagation;
  bool backjump = false;
  std::optional<std::uint64_t> models;
  std::optional<std::uint64_t> max_steps;
  OutputOptions output;
  std::optional<std::string> dot;
  // For a CNF.
  std::vector<std::string> entails;
  std::vector<std::string> assume;
  std::optional<std::string> weights;
  bool unweighted = false;
  bool no_project = false;
  // For a network.
  std::vector<std::string> evidence;
  std::optional<std::string> evidence_file;
  std::vector<std::string> constraints;
  std::optional<std::string> constraint_file;
};

/// Both in the order of their enumerations.
std::vector<std::string> semiring_names() {
  return {"sum-product", "max-product", "max-sum", "count", "boolean"};
}
std::vector<std::string> propagation_names() { return {"none", "forward", "relational", "arc"}; }

template <class Enum>
Enum numbered_as(const std::string& name, const std::vector<std::string>& names) {
  return static_cast<Enum>(std::ranges::find(names, name) - names.begin());
}

std::string algorithms_with(std::uint32_t features) {
  std::string names;
  for (const Algorithm& algorithm : classic::algorithms()) {
    if (features != 0 && !algorithm.has(features)) continue;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", algorithm.name);
  }
  return names;
}

void check_solve_options(const SolveCommand& command, const Algorithm& algorithm) {
  const auto needs = [&](bool given, std::string_view option, std::uint32_t features) {
    if (!given || algorithm.has(features)) return;
    throw InputError(fmt::format("{} does not take {}; these do: {}", algorithm.name, option,
                                 algorithms_with(features)));
  };
  const OutputOptions& output = command.output;
  needs(command.bound.has_value(), "--bound", classic::kBound);
  needs(command.order == "dynamic", "--order dynamic", classic::kDynamic);
  needs(!command.semiring.empty(), "--semiring", classic::kSemiring);
  needs(!command.propagation.empty(), "--propagation", classic::kLookahead);
  needs(command.backjump, "--backjump", classic::kBackjump);
  needs(command.models.has_value(), "--models", classic::kModels);
  needs(!command.entails.empty(), "--entails", classic::kQueries);
  needs(command.dot.has_value(), "--dot", classic::kDraw);
  needs(!output.path.empty(), "-o", classic::kTrace | classic::kExtension);
  needs(!output.format.empty() || output.smooth, "--format or --smooth", classic::kTrace);
  if (output.path.empty() && (!output.format.empty() || output.smooth)) {
    throw InputError("--format and --smooth are for the trace; name its file with -o");
  }
  if ((command.order.empty() ? 0 : 1) + (command.given.order ? 1 : 0) + (command.given.td ? 1 : 0) >
      1) {
    throw InputError("--order, --order-file and --td exclude each other; give one");
  }
  if (command.weights && command.unweighted) {
    throw InputError("--weights and --unweighted exclude each other; give one");
  }
  const std::array inputs = {std::optional(command.path), command.weights,
                             command.given.order,         command.given.td,
                             command.evidence_file,       command.constraint_file};
  if (std::count(inputs.begin(), inputs.end(), "-") > 1) {
    throw InputError("only one file can come from standard input");
  }
}

/// Runs `read`, and names `option` in an InputError from it.
template <class Read>
auto read_option(std::string_view option, Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", option, error.what()));
  }
}

Cnf read_cnf(const Source& source, const SolveCommand& command, const Algorithm& algorithm,
             classic::SolveOptions& options, const Console& console) {
  if (!command.evidence.empty() || command.evidence_file || !command.constraints.empty() ||
      command.constraint_file) {
    throw InputError("evidence and constraints are for networks; on a CNF use --assume");
  }
  const bool counts = algorithm.has(classic::kTrace | classic::kSemiring);
  std::optional<Problem> problem;
  if (!detect_format(source))
    problem = read_problem(source, console, counts && !command.no_project);
  if (!problem || !std::holds_alternative<Cnf>(*problem)) {
    throw InputError(
        fmt::format("{}: solve takes a CNF or a network; try `tracekc count`", source.name()));
  }
  Cnf cnf = std::get<Cnf>(std::move(*problem));
  if (command.weights) {
    cnf.variables.weights =
        read_weights(Source::open(*command.weights), cnf.variables, console.diagnostics());
  }
  if (command.unweighted) cnf.variables.weights.reset();
  const NameIndex names(cnf.variables);
  for (const std::string& text : command.assume) {
    const std::vector<Lit> literals = read_option("--assume", [&] { return names.literals(text); });
    for (const Lit literal : literals) cnf.clauses.add({literal});
  }
  for (const std::string& text : command.entails) {
    options.queries.push_back(read_option("--entails", [&] { return names.literals(text); }));
  }
  return cnf;
}

/// Multiplies the evidence and the constraints in.
Network mixed(Network network, const SolveCommand& command, const Console& console) {
  if (!command.assume.empty() || command.weights || command.unweighted) {
    throw InputError("--assume, --weights and --unweighted are for CNFs; see --evidence");
  }
  const std::vector<DiscreteVariable> variables = network.variables;
  const StateIndex index(variables);
  Evidence evidence;
  if (command.evidence_file) {
    EvidenceRows file =
        read_evidence(Source::open(*command.evidence_file), index, console.diagnostics());
    if (file.rows.size() != 1) {
      throw InputError(fmt::format("{}: solve takes one case, not {}; use `tracekc infer`",
                                   *command.evidence_file, file.rows.size()));
    }
    evidence = std::move(file.rows[0]);
  }
  for (const std::string& text : command.evidence) {
    read_option("--evidence", [&] { parse_evidence(text, index, evidence); });
  }
  const auto constrain = [&](const Source& source) {
    for (const StateClause& clause : read_constraints(source, index, console.diagnostics())) {
      add_clause(network, clause);
    }
  };
  if (command.constraint_file) constrain(Source::open(*command.constraint_file));
  for (const std::string& text : command.constraints) constrain(Source("--constraint", text));
  return classic::observed(std::move(network), evidence);
}

classic::SolveOptions options_of(const SolveCommand& command) {
  classic::SolveOptions options{.dynamic = command.order == "dynamic",
                                .bound = command.bound,
                                .backjump = command.backjump,
                                .trace = !command.output.path.empty(),
                                .draw = command.dot.has_value(),
                                .models = command.models.value_or(1)};
  if (!command.order.empty() && !options.dynamic && command.order != "input") {
    options.heuristic = heuristic_named(command.order);
  }
  if (!command.semiring.empty()) {
    options.semiring = numbered_as<classic::SemiringKind>(command.semiring, semiring_names());
  }
  if (!command.propagation.empty()) {
    options.lookahead = numbered_as<classic::Lookahead>(command.propagation, propagation_names());
  }
  return options;
}

/// The files besides the answer. They are opened before the work, so that a bad path fails at once.
class SolveFiles {
 public:
  SolveFiles(const SolveCommand& command, const Algorithm& algorithm, Console& console)
      : takes_standard_output_(command.output.path == "-" || command.dot == "-") {
    if (takes_standard_output_ && console.wants_json()) {
      throw InputError("--json needs standard output to itself; name a file instead of -");
    }
    if (command.dot) picture_.emplace(*command.dot);
    if (command.output.path.empty()) return;
    if (algorithm.has(classic::kTrace)) {
      trace_.emplace(command.output, console);
    } else {
      extension_.emplace(command.output.path);
    }
  }

  [[nodiscard]] bool takes_standard_output() const { return takes_standard_output_; }

  void write(const classic::Solution& solution) {
    constexpr std::ptrdiff_t kMaxRenderedLines = 20'000;
    if (trace_) trace_->write(*solution.trace);
    if (extension_) {
      write_dimacs(*solution.extension, extension_->out());
      extension_->commit();
    }
    if (!picture_) return;
    if (picture_->is_rendered() && std::ranges::count(solution.drawing, '\n') > kMaxRenderedLines) {
      throw LimitReached(fmt::format(
          "the graph has more than {} nodes and arcs, too many to lay out; write a .dot file",
          kMaxRenderedLines));
    }
    picture_->commit(solution.drawing);
  }

 private:
  bool takes_standard_output_;
  std::optional<CircuitOutput> trace_;
  std::optional<OutputFile> extension_;
  std::optional<common::PictureFile> picture_;
};

Status run_solve(const SolveCommand& command, Console& console) {
  if (command.algorithm.empty()) {
    throw InputError(fmt::format("solve needs --algorithm, one of {}", algorithms_with(0)));
  }
  const Algorithm& algorithm = classic::algorithm_named(command.algorithm);
  check_solve_options(command, algorithm);
  SolveFiles files(command, algorithm, console);
  classic::SolveOptions options = options_of(command);

  const Source source = Source::open(command.path);
  std::optional<Cnf> cnf;
  Network network;
  if (is_network(source)) {
    network = read_network(source, console.diagnostics());
  } else {
    cnf = read_cnf(source, command, algorithm, options, console);
  }
  const std::vector<DiscreteVariable> variables = network.variables;
  if (command.given.given()) {
    options.order = read_given_order(
        command.given, cnf ? shape_of(cnf->variables, cnf->clauses) : shape_of(network));
  } else if (command.order == "input") {
    for (Vertex left = cnf ? cnf->variables.count : network.num_variables(); left > 0; --left) {
      options.order.push_back(left - 1);
    }
  }
  if (!cnf) network = mixed(std::move(network), command, console);

  classic::Meter meter(console.budget(), command.max_steps.value_or(UINT64_MAX));
  const std::clock_t start = std::clock();
  classic::Solution solution;
  try {
    solution = cnf ? classic::solve(*cnf, algorithm, options, meter)
                   : classic::solve(network, algorithm, options, meter);
  } catch (const LimitReached& error) {
    std::string work;
    for (const auto& [name, value] : named_statistics(algorithm, options, meter.counts)) {
      if (value != 0)
        work += fmt::format("{} {} {}", work.empty() ? "; so far:" : ",", name, value);
    }
    throw LimitReached(error.what() + work);
  }
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  files.write(solution);
  if (!files.takes_standard_output()) {
    print_report({algorithm, options, solution, meter.counts, seconds, !cnf, variables}, console);
  }
  return Status::Answered;
}

}  // namespace

Action solve_command(Arguments& arguments) {
  arguments.describe("Run a classic algorithm, and count its work",
                     {"tracekc solve examples/bicycle.cnf --algorithm dpll-cache -o trace.nnf",
                      "tracekc solve examples/bicycle.cnf --algorithm dr --order min-diversity",
                      "tracekc solve examples/greenhouse.bif --algorithm ao --bound 1"});
  auto command = std::make_shared<SolveCommand>();
  SolveCommand& to = *command;
  std::vector<std::string> orders = heuristic_names();
  orders.insert(orders.end(), {"input", "dynamic"});
  arguments.required("IN", "FILE", &to.path, "A CNF or a network; - is standard input");
  arguments.option("-a,--algorithm", "NAME", &to.algorithm, "One of " + algorithms_with(0));
  arguments.option("--bound", "N", &to.bound,
                   "The largest context (ao, ao-cpe), width (cutset, vec, dcdr), separator (scte) "
                   "or resolvent (bdr-dp)");
  arguments.choice("--order", orders, to.order,
                   "How to order the variables (default min-fill); input decides variable 1 first");
  arguments.option("--order-file", "FILE", &to.given.order,
                   "Follow this elimination order: its first variable is decided last");
  arguments.option("--td", "FILE", &to.given.td, "Follow this tree decomposition, in PACE format");
  arguments.choice("--semiring", semiring_names(), to.semiring,
                   "What a sum of products adds and multiplies (default sum-product)");
  arguments.choice("--propagation", propagation_names(), to.propagation,
                   "How the rc, ao and scte searches propagate constraints");
  arguments.flag("--backjump", to.backjump, "Let dp and bdr-dp jump back to a conflict's cause");
  arguments.option("--models", "N", &to.models, "Let dr list this many models (default 1)");
  arguments.option("--entails", "CLAUSE", &to.entails,
                   "Ask dr, tc or ctc whether the CNF entails this clause: \"1 -3\"");
  arguments.option("-o,--output", "OUT", &to.output.path,
                   "Write the trace of a counting search, or the CNF that resolution derives");
  arguments.choice("--format", {"c2d", "d4", "dldd", "binary"}, to.output.format,
                   "Of the trace; by default as for compile");
  arguments.flag("--smooth", to.output.smooth, "Smooth the trace");
  arguments.option("--dot", "FILE", &to.dot,
                   "Draw the context-minimal AND/OR graph, as .dot, .svg, .png or .pdf");
  arguments.option("--assume", "LITERALS", &to.assume, "Conjoin these literals with a CNF");
  arguments.option("--weights", "FILE", &to.weights, "Take a CNF's weights from this file");
  arguments.flag("--unweighted", to.unweighted, "Ignore a CNF's weights");
  arguments.flag("--no-project", to.no_project, "Ignore a CNF's shown set");
  arguments.option("--evidence", "PAIRS", &to.evidence,
                   "A network's observed states: 'A=yes,B=<5'");
  arguments.option("--evidence-file", "FILE", &to.evidence_file, "The same, from a file");
  arguments.option("--constraint", "CNF", &to.constraints,
                   "Make a mixed network with a CNF over states: '(A=yes | B!=low) & C=on'");
  arguments.option("--constraint-file", "FILE", &to.constraint_file, "The same, from a file");
  arguments.option("--max-steps", "N", &to.max_steps, "Stop with status 3 after this many steps");
  return [command](Console& console) { return run_solve(*command, console); };
}

}  // namespace tracekc::cli
