#include "tools/cli/answers/entailment_answer.hpp"

#include <nlohmann/json.hpp>

#include "query/entailment.hpp"
#include "query/models.hpp"
#include "tools/cli/answers/model_printer.hpp"

namespace tracekc::cli {

EntailmentAnswer answer_entailment(const Circuit& circuit, std::span<const Lit> clause,
                                   QueryOptions options) {
  if (entails(circuit, clause, options)) return {};
  for (const Lit literal : clause) options.assumptions.push_back(~literal);
  return {*ModelEnumerator(circuit, options).next()};
}

nlohmann::ordered_json to_json(const EntailmentAnswer& answer) {
  nlohmann::ordered_json object;
  object["entailed"] = !answer.counterexample;
  if (answer.counterexample) object["counterexample"] = numbers_of(*answer.counterexample);
  return object;
}

}  // namespace tracekc::cli
