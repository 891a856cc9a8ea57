#include "tools/cli/solve/report.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "tools/cli/answers/count_answer.hpp"
#include "tools/cli/answers/model_printer.hpp"

namespace tracekc::cli {
namespace {

using Json = nlohmann::ordered_json;

bool is_maximum(const SolveReport& report) {
  return report.options.semiring == classic::SemiringKind::MaxProduct ||
         report.options.semiring == classic::SemiringKind::MaxSum;
}

std::optional<CountAnswer> count_of(const SolveReport& report) {
  const classic::Solution& solution = report.solution;
  if (const auto* const whole = std::get_if<mpz_class>(&solution.value)) {
    return CountAnswer{solution.satisfiable, false, *whole};
  }
  const auto* const real = std::get_if<Real>(&solution.value);
  if (real == nullptr || is_maximum(report)) return std::nullopt;
  return CountAnswer{solution.satisfiable, false, *real};
}

/// A sum of logarithms has fewer digits right.
std::string maximum_text(const SolveReport& report) {
  return std::get<Real>(report.solution.value)
      .to_string(report.options.semiring == classic::SemiringKind::MaxSum ? 10 : 15);
}

/// Calls `visit(variable, state, probability)`. A CNF's variables have no `state`.
template <class Visit>
void each_marginal(const SolveReport& report, Visit visit) {
  const std::vector<double>& marginals = report.solution.marginals;
  if (marginals.empty()) return;
  std::size_t at = 0;
  for (const DiscreteVariable& variable : report.variables) {
    for (State state = 0; state < variable.size; ++state) {
      visit(variable.name, variable.state_name(state), marginals[at++]);
    }
  }
  for (; !report.is_network && at < marginals.size(); at += 2) {
    visit(std::to_string(at / 2 + 1), "", marginals[at + 1]);
  }
}

void print_solve_json(const SolveReport& report, Console& console) {
  const classic::Solution& solution = report.solution;
  const std::optional<CountAnswer> count = count_of(report);
  Json object = count ? to_json(*count) : Json{{"satisfiable", solution.satisfiable}};
  if (is_maximum(report)) {
    const Real maximum = std::get<Real>(solution.value);
    object["maximum"] = maximum_text(report);
    object["log10"] = maximum.is_zero() ? Json() : Json(maximum.log10());
  }
  // An ordered object finds a key by a linear search.
  Json::object_t marginals;
  each_marginal(report, [&](const std::string& variable, const std::string& state, double chance) {
    if (marginals.empty() || marginals.back().first != variable) {
      marginals.push_back({variable, Json()});
    }
    (report.is_network ? marginals.back().second[state] : marginals.back().second) = chance;
  });
  if (!marginals.empty()) object["marginals"] = std::move(marginals);
  for (const std::vector<Lit>& model : solution.models) {
    object["models"].push_back(numbers_of(model));
  }
  for (const bool entailed : solution.entailed) object["entailed"].push_back(entailed);
  object["algorithm"] = report.algorithm.name;
  for (const auto& [name, value] :
       named_statistics(report.algorithm, report.options, report.counts)) {
    object["statistics"][std::string(name)] = value;
  }
  object["statistics"]["seconds"] = report.seconds;
  console.print(object);
}

void write_literals(std::span<const Lit> literals, Output& out) {
  for (const Lit literal : literals) out << literal.dimacs() << ' ';
  out << "0\n";
}

void print_lines(const SolveReport& report, Console& console) {
  const classic::Solution& solution = report.solution;
  Output& out = console.out();
  if (const std::optional<CountAnswer> count = count_of(report)) {
    print_count(*count, console);
  } else {
    out << (solution.satisfiable ? "s SATISFIABLE\n" : "s UNSATISFIABLE\n");
  }
  if (is_maximum(report)) out << "c maximum " << maximum_text(report) << '\n';
  each_marginal(report, [&](const std::string& variable, const std::string& state, double chance) {
    out << fmt::format("c marginal {}{}{} {:.12g}\n", variable, report.is_network ? "=" : "", state,
                       chance);
  });
  for (const std::vector<Lit>& model : solution.models) write_literals(model, out << "v ");
  for (std::size_t query = 0; query < solution.entailed.size(); ++query) {
    out << (solution.entailed[query] ? "c entailed " : "c not-entailed ");
    write_literals(report.options.queries[query], out);
  }
  for (const auto& [name, value] :
       named_statistics(report.algorithm, report.options, report.counts)) {
    out << "c " << name << ' ' << value << '\n';
  }
  out << fmt::format("c seconds {:.3f}\n", report.seconds);
}

}  // namespace

void print_report(const SolveReport& report, Console& console) {
  (console.wants_json() ? print_solve_json : print_lines)(report, console);
}

std::string work_so_far(const classic::Algorithm& algorithm, const classic::SolveOptions& options,
                        const classic::Statistics& counts) {
  std::string work;
  for (const auto& [name, value] : named_statistics(algorithm, options, counts)) {
    if (value != 0) work += fmt::format("{} {} {}", work.empty() ? "; so far:" : ",", name, value);
  }
  return work;
}

}  // namespace tracekc::cli
