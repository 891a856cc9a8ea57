#include <memory>

#include "tools/cli/command.hpp"
#include "tools/cli/count_answer.hpp"
#include "tools/cli/question.hpp"

namespace tracekc::cli {

Action count_command(Arguments& arguments) {
  struct Options {
    InputOptions input;
    CountMode mode;
  };
  auto options = std::make_shared<Options>();
  arguments.describe("Count the models, or add up their weights where there are weights",
                     {"tracekc count formula.cnf", "tracekc count circuit.kc --assume '1 -3'",
                      "tracekc count circuit.nnf --source formula.cnf --exact"});
  declare_input(arguments, options->input);
  arguments.flag("--unweighted", options->mode.unweighted, "Ignore the weights");
  arguments.flag("--exact", options->mode.exact, "Give a weighted count as a fraction");

  return [options](Console& console) {
    const Question question = load_question(options->input, false, console);
    print_count(answer_count(question.circuit, options->mode, question.options), console);
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
