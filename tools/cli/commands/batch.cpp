#include <memory>

#include "tools/cli/answers/batch_counts.hpp"
#include "tools/cli/usage.hpp"

namespace tracekc::cli {
namespace {

void check_batch_request(const BatchRequest& request) {
  if (request.assume_file.has_value() == request.weight_sets.has_value()) {
    throw InputError("give one of --assume-file and --weight-sets");
  }
  if (request.threads == 0) throw InputError("--threads: at least 1 is needed");
  if (request.columns && !request.weight_sets) {
    throw InputError("--columns describes the file of --weight-sets");
  }
  if (request.exact && request.weight_sets) {
    throw InputError("weight sets are read as doubles; use `count --weights FILE --exact`");
  }
  const InputOptions& input = request.input;
  check_inputs({input.path, input.weights, input.source, request.assume_file, request.weight_sets});
}

}  // namespace

Action batch_command(Arguments& arguments) {
  auto request = std::make_shared<BatchRequest>();
  arguments.describe("Count under many sets of assumptions or of weights, one answer to a line",
                     {"tracekc batch circuit.kc --assume-file queries.txt",
                      "tracekc batch circuit.kc --weight-sets weights.npy --threads 4"});
  declare_input(arguments, request->input);
  arguments.option("--assume-file", "FILE", &request->assume_file,
                   "A line of literals for each query");
  arguments.option("--weight-sets", "FILE", &request->weight_sets,
                   "CSV or .npy, a row for each set. A header names the columns' literals; with "
                   "none, they are 1 -1 2 -2 ..., or one probability for each variable");
  arguments.option("--columns", "LITERALS", &request->columns,
                   "The literals of the columns, for weight sets with no header");
  arguments.option("--threads", "N", &request->threads, "How many cores to use (default 1)");
  arguments.flag("--unweighted", request->unweighted, "Ignore the circuit's own weights");
  arguments.flag("--exact", request->exact, "Give weighted counts under assumptions as fractions");

  return [request](Console& console) {
    check_batch_request(*request);
    print_batch_counts(*request, console);
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
