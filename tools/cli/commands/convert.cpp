#include <memory>

#include "compiler/formula/dimacs.hpp"
#include "compiler/network/encoding.hpp"
#include "tools/cli/circuit_output.hpp"
#include "tools/cli/input.hpp"
#include "tools/cli/usage.hpp"

namespace tracekc::cli {
namespace {

Cnf network_as_cnf(const Network& network, const Input& input, const InputOptions& options,
                   const Budget& budget) {
  const Var states = state_offsets(network.variables).back();
  bool only_states = !options.weights && !options.vars;
  for (const Lit literal : input.assumptions) only_states = only_states && literal.var() <= states;
  if (!only_states) {
    throw InputError(
        "a network's CNF has parameters of its own; convert it first, and then change "
        "its weights or variables");
  }
  return to_cnf(network, budget);
}

void convert_to_cnf(const InputOptions& options, const OutputOptions& output, Console& console) {
  if (output.smooth) throw InputError("--smooth is for circuits; leave it out for a CNF");
  check_outputs({{"-o", output.path}}, console);
  OutputFile file(output.path);
  Input input = read_input(options, console);
  Problem* const problem = std::get_if<Problem>(&input.content);
  if (const NetworkProblem* const network = std::get_if<NetworkProblem>(problem)) {
    *problem = network_as_cnf(network->network, input, options, console.budget());
  }
  const Cnf* const cnf = assumed_cnf(input);
  if (cnf == nullptr) throw InputError("only a network or a CNF can be written as a CNF");
  write_dimacs(*cnf, file.out());
  file.commit();
}

}  // namespace

Action convert_command(Arguments& arguments) {
  arguments.describe("Write a circuit in another format, or a network as a weighted CNF",
                     {"tracekc convert bicycle.nnf --source examples/bicycle.cnf -o bicycle.kc",
                      "tracekc convert bicycle.kc --format d4 --smooth -o smooth.nnf",
                      "tracekc convert examples/greenhouse.bif -o greenhouse.cnf"});
  auto input = std::make_shared<InputOptions>();
  auto output = std::make_shared<OutputOptions>();
  declare_input(arguments, *input);
  declare_output(arguments, *output, /*or_cnf=*/true);
  return [input, output](Console& console) {
    if (output->format.empty() ? output->path.ends_with(".cnf") : output->format == "cnf") {
      convert_to_cnf(*input, *output, console);
    } else {
      CircuitOutput file(*output, console);
      file.write(load_assumed_circuit(*input, console), !input->no_check);
    }
    if (console.wants_json()) console.out() << "{}\n";
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
