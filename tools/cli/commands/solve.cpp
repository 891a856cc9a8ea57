#include <memory>

#include "tools/cli/solve/files.hpp"
#include "tools/cli/solve/report.hpp"
#include "tools/cli/solve/subject.hpp"
#include "tools/cli/stopwatch.hpp"

namespace tracekc::cli {
namespace {

Status run_solve(const SolveRequest& request, Console& console) {
  const classic::Algorithm& algorithm = checked_algorithm(request, console);
  SolveFiles files(request, algorithm, console);
  const auto [cnf, network, variables, options] = read_solve_subject(request, algorithm, console);

  classic::Meter meter(console.budget(), request.max_steps.value_or(UINT64_MAX));
  const Stopwatch stopwatch;
  classic::Solution solution;
  try {
    solution = cnf ? classic::solve(*cnf, algorithm, options, meter)
                   : classic::solve(network, algorithm, options, meter);
  } catch (const LimitReached& error) {
    throw LimitReached(error.what() + work_so_far(algorithm, options, meter.counts));
  }
  const double seconds = stopwatch.seconds();
  files.write(solution, console.budget());
  if (request.output.path != "-" && request.dot != "-") {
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
  auto request = std::make_shared<SolveRequest>();
  declare_solve_request(arguments, *request);
  return [request](Console& console) { return run_solve(*request, console); };
}

}  // namespace tracekc::cli
