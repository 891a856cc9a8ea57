#include "tools/cli/answers/marginals_answer.hpp"

#include <nlohmann/json.hpp>

#include "query/entailment.hpp"
#include "query/marginals.hpp"

namespace tracekc::cli {
namespace {

void add_exact_counts(MarginalsAnswer& answer, const Circuit& circuit,
                      const QueryOptions& options) {
  VariableCounts found = variable_counts(circuit, options);
  answer.counts = std::move(found.true_in);
  const Real total(found.models);
  for (std::size_t at = 0; at < answer.counts.size(); ++at) {
    answer.probabilities.push_back(Real(answer.counts[at]) / total);
    if (answer.counts[at] == found.models) answer.core.push_back(answer.variables[at]);
    if (answer.counts[at] == 0) answer.dead.push_back(answer.variables[at]);
  }
}

/// An object by variable number. Its keys are known to differ, so none is looked up.
template <class Value, class Convert>
nlohmann::ordered_json by_variable(const std::vector<Var>& variables,
                                   const std::vector<Value>& values, Convert convert) {
  nlohmann::ordered_json::object_t object;
  object.reserve(values.size());
  for (std::size_t at = 0; at < values.size(); ++at) {
    object.emplace_back(std::to_string(variables[at]), convert(values[at]));
  }
  return object;
}

}  // namespace

MarginalsAnswer answer_marginals(const Circuit& circuit, bool weighted, const QueryOptions& options,
                                 const Diagnostics& diagnostics) {
  constexpr std::size_t kMostCountBits = std::size_t{1} << 29U;
  MarginalsAnswer answer{answer_count(circuit, {.unweighted = !weighted}, options)};
  if (!answer.total.satisfiable) {
    diagnostics.note("there is no model, and so there are no marginals");
    return answer;
  }
  answer.variables = circuit.variables().scope();
  QueryOptions query = options;
  const Weights uniform;
  if (const auto* models = std::get_if<mpz_class>(&answer.total.count)) {
    if (mpz_sizeinbase(models->get_mpz_t(), 2) * answer.variables.size() <= kMostCountBits) {
      add_exact_counts(answer, circuit, options);
      return answer;
    }
    diagnostics.note(
        "the exact counts are left out, as they have over 160 million digits together; "
        "`tracekc count --assume` gives any one of them");
    query.weights = &uniform;
  }
  const LiteralValues found = marginals(circuit, query);
  if (found.count.is_zero()) {
    diagnostics.note("the models weigh 0 together, and so there are no marginals");
  } else {
    for (const Var variable : answer.variables) {
      answer.probabilities.push_back(found[Lit(variable, true)]);
    }
  }
  for (const Lit literal : backbone(circuit, options)) {
    (literal.positive() ? answer.core : answer.dead).push_back(literal.var());
  }
  return answer;
}

nlohmann::ordered_json to_json(const MarginalsAnswer& answer) {
  nlohmann::ordered_json object = to_json(answer.total);
  object["marginals"] =
      by_variable(answer.variables, answer.probabilities, [](Real p) { return p.to_double(); });
  if (!answer.counts.empty()) {
    object["counts"] = by_variable(answer.variables, answer.counts,
                                   [](const mpz_class& count) { return count.get_str(); });
  }
  object["core"] = answer.core;
  object["dead"] = answer.dead;
  return object;
}

}  // namespace tracekc::cli
