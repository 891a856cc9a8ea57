#include "tools/cli/input.hpp"

#include <fmt/core.h>

#include "circuit/base/names.hpp"
#include "circuit/io/circuit_file.hpp"
#include "compiler/formula/dimacs.hpp"
#include "query/condition.hpp"

namespace tracekc::cli {
namespace {

void check_options(const InputOptions& options) {
  const int from_standard_input = (options.path == "-" ? 1 : 0) + (options.weights == "-" ? 1 : 0) +
                                  (options.source == "-" ? 1 : 0);
  if (from_standard_input > 1) throw InputError("only one file can come from standard input");
  if (options.vars > kMaxVariables) {
    throw InputError(fmt::format("--vars: {} variables are beyond the limit of {}", *options.vars,
                                 kMaxVariables));
  }
}

Variables variables_of_source(const InputOptions& options, const Console& console) {
  const Source source = Source::open(*options.source);
  if (detect_format(source)) return read_circuit(source, {.check = false}).variables();
  Problem problem = read_problem(source, console, !options.no_project);
  return std::move(variables_of(problem));
}

/// Applies --vars and --weights.
void adjust(Variables& variables, const InputOptions& options, const Console& console) {
  if (options.vars && *options.vars < variables.count) {
    throw InputError(fmt::format("--vars: {} is less than the {} variables that {} declares",
                                 *options.vars, variables.count,
                                 options.source.value_or(options.path)));
  }
  variables.count = options.vars.value_or(variables.count);
  if (options.weights) {
    variables.weights =
        read_weights(Source::open(*options.weights), variables, console.diagnostics());
  }
}

Circuit read_stored(const Source& source, Format format, const InputOptions& options,
                    const Console& console) {
  ReadOptions read_options{
      .check = !options.no_check, .diagnostics = console.diagnostics(), .budget = console.budget()};
  if (options.source) {
    read_options.variables = variables_of_source(options, console);
  } else if (options.vars && (format == Format::C2d || format == Format::D4)) {
    read_options.variables = Variables{*options.vars};
  }
  Circuit circuit = read_circuit(source, read_options);
  if (options.no_project && circuit.variables().shown) {
    throw InputError(
        fmt::format("--no-project: {} is projected already; compile its formula with --no-project",
                    source.name()));
  }
  if (!options.vars && !options.weights) return circuit;
  Variables variables = circuit.variables();
  adjust(variables, options, console);
  return std::move(circuit).with_variables(std::move(variables));
}

std::vector<Lit> parse_assumptions(const InputOptions& options, const Variables& variables) {
  std::vector<Lit> assumptions;
  if (options.assume.empty()) return assumptions;
  const NameIndex names(variables);
  try {
    for (const std::string& text : options.assume) {
      for (const Lit literal : names.literals(text)) assumptions.push_back(literal);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("--assume: {}", error.what()));
  }
  return assumptions;
}

Circuit circuit_of(Input& input, Console& console, const CompileOptions& options) {
  if (auto* circuit = std::get_if<Circuit>(&input.content)) return std::move(*circuit);
  return compile_problem(std::get<Problem>(input.content), console, options);
}

}  // namespace

void declare_input(Arguments& arguments, InputOptions& options) {
  arguments.required("IN", "FILE", &options.path,
                     "A formula or a circuit, maybe compressed; - is standard input");
  arguments.option("--assume", "LITERALS", &options.assume,
                   "Conjoin these literals, by number or name: \"1 -3\", \"Diesel,-Sunroof\"");
  arguments.option("--weights", "FILE", &options.weights, "Take the weights from this file");
  arguments.option("--vars", "N", &options.vars,
                   "The number of variables, which a d4 file does not hold");
  arguments.option("--source", "FORMULA", &options.source,
                   "Take a circuit's variables, names, weights and shown set from its formula");
  arguments.flag("--no-check", options.no_check, "Trust that a circuit is decomposable");
  arguments.flag("--no-project", options.no_project, "Ignore the formula's shown set");
}

Input read_input(const InputOptions& options, Console& console) {
  check_options(options);
  const Source source = Source::open(options.path);
  if (const auto format = detect_format(source)) {
    Circuit circuit = read_stored(source, *format, options, console);
    std::vector<Lit> assumptions = parse_assumptions(options, circuit.variables());
    return {std::move(circuit), std::move(assumptions)};
  }
  Problem problem = read_problem(source, console, !options.no_project);
  if (options.source) {
    throw InputError(
        fmt::format("--source is for circuits, but {} is a formula; see --weights", source.name()));
  }
  adjust(variables_of(problem), options, console);
  std::vector<Lit> assumptions = parse_assumptions(options, variables_of(problem));
  return {std::move(problem), std::move(assumptions)};
}

LoadedCircuit load_circuit(const InputOptions& options, Console& console,
                           const CompileOptions& compile_options) {
  Input input = read_input(options, console);
  return {circuit_of(input, console, compile_options), std::move(input.assumptions)};
}

Circuit assumed_circuit(Input input, Console& console, const CompileOptions& compile_options) {
  // As unit clauses, assumptions also shorten the search.
  if (Cnf* cnf = std::get_if<Cnf>(std::get_if<Problem>(&input.content))) {
    for (const Lit literal : input.assumptions) cnf->clauses.add({literal});
    input.assumptions.clear();
  }
  Circuit circuit = circuit_of(input, console, compile_options);
  if (input.assumptions.empty()) return circuit;
  return condition(circuit, input.assumptions, {.budget = console.budget()});
}

}  // namespace tracekc::cli
