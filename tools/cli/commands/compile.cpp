#include <fmt/core.h>

#include <chrono>
#include <memory>
#include <nlohmann/json.hpp>

#include "query/statistics.hpp"
#include "tools/cli/circuit_output.hpp"
#include "tools/cli/input.hpp"

namespace tracekc::cli {
namespace {

struct CompileCommand {
  InputOptions input;
  OutputOptions output;
  CompileOptions engine;
};

Status run_compile(CompileCommand& command, Console& console) {
  const auto start = Budget::Clock::now();
  CircuitOutput output(command.output, console);
  CompileStatistics search;
  command.engine.progress = [&](const CompileStatistics& now) { search = now; };
  Input input = read_input(command.input, console);
  const bool checked = !command.input.no_check || std::holds_alternative<Problem>(input.content);
  const Circuit circuit = assumed_circuit(std::move(input), console, command.engine);
  output.write(circuit, checked);

  const std::chrono::duration<double> time = Budget::Clock::now() - start;
  const bool satisfiable = circuit.root() != kFalse;
  if (console.wants_json()) {
    const CircuitStatistics shape = statistics(circuit, console.budget());
    console.print({{"satisfiable", satisfiable},
                   {"class", name_of(shape.circuit_class)},
                   {"variables", circuit.variables().count},
                   {"nodes", shape.nodes},
                   {"edges", shape.edges},
                   {"size", shape.size},
                   {"decisions", search.decisions},
                   {"conflicts", search.conflicts},
                   {"cache_hits", search.cache_hits},
                   {"cache_evictions", search.cache_evictions},
                   {"width", search.width},
                   {"seconds", time.count()}});
  } else {
    console.note(fmt::format("compiled {} variables to {} in {:.3f} s", circuit.variables().count,
                             satisfiable ? fmt::format("a circuit of {} edges", circuit.num_edges())
                                         : "false (unsatisfiable)",
                             time.count()));
  }
  return Status::Answered;
}

}  // namespace

Action compile_command(Arguments& arguments) {
  arguments.describe("Compile a formula to a circuit",
                     {"tracekc compile examples/bicycle.cnf -o bicycle.nnf",
                      "tracekc compile examples/bicycle.cnf --assume Electric -o electric.kc"});
  auto command = std::make_shared<CompileCommand>();
  declare_input(arguments, command->input);
  declare_output(arguments, command->output);
  return [command](Console& console) { return run_compile(*command, console); };
}

}  // namespace tracekc::cli
