#include "tools/cli/answers/count_answer.hpp"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "query/count.hpp"
#include "query/entailment.hpp"

namespace tracekc::cli {
namespace {

std::string task_name(const CountAnswer& answer) {
  const bool weighted = !std::holds_alternative<mpz_class>(answer.count);
  return fmt::format("{}{}mc", answer.projected ? "p" : "", weighted ? "w" : "");
}

Real rounded_count(const CountAnswer& answer) {
  return std::visit([](const auto& count) { return Real(count); }, answer.count);
}

std::string count_text(const CountAnswer& answer) {
  if (const auto* models = std::get_if<mpz_class>(&answer.count)) return models->get_str();
  if (const auto* fraction = std::get_if<mpq_class>(&answer.count)) return fraction->get_str();
  return std::get<Real>(answer.count).to_string();
}

}  // namespace

CountAnswer answer_count(const Circuit& circuit, CountMode mode, const QueryOptions& options) {
  const Variables& variables = circuit.variables();
  CountAnswer answer{.projected = variables.shown.has_value(), .count = {}};
  if (mode.unweighted || (!variables.weights && options.weights == nullptr)) {
    answer.count = count_models(circuit, options);
    answer.satisfiable = std::get<mpz_class>(answer.count) != 0;
    return answer;
  }
  if (mode.exact) {
    answer.count = exact_weighted_count(circuit, options);
  } else {
    answer.count = weighted_count(circuit, options);
  }
  answer.satisfiable = !rounded_count(answer).is_zero() || is_satisfiable(circuit, options);
  return answer;
}

nlohmann::ordered_json to_json(const CountAnswer& answer) {
  nlohmann::ordered_json object;
  object["satisfiable"] = answer.satisfiable;
  object["type"] = task_name(answer);
  object["count"] = count_text(answer);
  object["log10"] = nullptr;
  if (const Real count = rounded_count(answer); !count.is_zero()) object["log10"] = count.log10();
  return object;
}

void print_count(const CountAnswer& answer, Console& console) {
  if (console.wants_json()) {
    console.print(to_json(answer));
    return;
  }
  constexpr std::array kNotations = {"arb int", "double float", "arb frac"};
  const Real count = rounded_count(answer);
  console.out() << fmt::format("s {}SATISFIABLE\nc s type {}\nc s {}log10-estimate {:.15g}\n",
                               answer.satisfiable ? "" : "UN", task_name(answer),
                               count.is_negative() ? "neg" : "", count.log10())
                << "c s exact " << kNotations[answer.count.index()] << ' ' << count_text(answer)
                << '\n';
}

}  // namespace tracekc::cli
