#include "tools/common/verification.hpp"

#include "circuit/structure.hpp"
#include "tools/common/comparison.hpp"
#include "tools/common/name_matching.hpp"

namespace tracekc::common {

std::optional<Fault> find_fault(const Circuit& circuit, std::optional<Content> reference,
                                const VerificationOptions& options) {
  const Budget& budget = options.compiling.budget;
  const Variables& own = circuit.variables();
  const auto pass = [&](const std::string& check, const std::string& finding) {
    if (options.passed) options.passed(check, finding);
  };
  if (const auto overlap = find_overlap(circuit, budget)) {
    return Fault{
        "decomposable",
        "not decomposable: the parts of a node share variable " + own.label(overlap->variable),
        own};
  }
  pass("decomposable", "decomposable");
  if (auto shared = find_shared_model(circuit, budget)) {
    return Fault{"deterministic", "not deterministic: this satisfies two children of an OR", own,
                 std::move(shared->model)};
  }
  pass("deterministic", "deterministic");
  if (!reference) return std::nullopt;

  std::optional<Circuit> adapted = numbered_like(circuit, variables_of(*reference));
  if (adapted) {
    options.diagnostics.note(
        "the circuit and the formula number their variables differently, so these are matched by "
        "name; a counterexample has the formula's numbers");
  }
  const std::optional<Variables> both = common_variables(adapted ? *adapted : circuit, *reference,
                                                         options.project, options.diagnostics);
  if (!both) return Fault{"equivalent", "not equivalent: the shown sets differ", own};
  if (!adapted && *both != own) adapted = circuit;
  if (adapted) adapted = std::move(*adapted).with_variables(*both);
  if (auto found = compare(adapted ? *adapted : circuit, std::move(*reference), options.compiling,
                           options.diagnostics)) {
    return Fault{"equivalent",
                 found->satisfies_circuit
                     ? "not equivalent: this satisfies the circuit but not the formula"
                     : "not equivalent: this satisfies the formula but not the circuit",
                 *both, std::move(found->assignment)};
  }
  pass("equivalent", both->shown ? "equivalent to the formula on the shown variables"
                                 : "equivalent to the formula");
  return std::nullopt;
}

}  // namespace tracekc::common
