#include <memory>

#include "tools/cli/circuit_output.hpp"
#include "tools/cli/input.hpp"

namespace tracekc::cli {

Action convert_command(Arguments& arguments) {
  arguments.describe("Write a circuit in another format",
                     {"tracekc convert bicycle.nnf --source examples/bicycle.cnf -o bicycle.kc",
                      "tracekc convert bicycle.kc --format d4 --smooth -o smooth.nnf"});
  auto input = std::make_shared<InputOptions>();
  auto output = std::make_shared<OutputOptions>();
  declare_input(arguments, *input);
  declare_output(arguments, *output);
  return [input, output](Console& console) {
    CircuitOutput file(*output, console);
    file.write(load_assumed_circuit(*input, console), !input->no_check);
    if (console.wants_json()) console.out() << "{}\n";
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
