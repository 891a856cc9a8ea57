#include "query/verify.hpp"

#include <fmt/core.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "circuit/io/circuit_file.hpp"
#include "circuit/structure.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/comparison.hpp"
#include "tools/cli/input.hpp"
#include "tools/cli/model_printer.hpp"

namespace tracekc::cli {
namespace {

struct VerifyArguments {
  InputOptions input;
  std::optional<std::string> against;
  bool names = false;
};

/// Gathers the findings, as lines of text and as JSON fields.
class Verdict {
 public:
  Verdict(Console& console, bool names) : console_(console), names_(names) {
    fields_["verified"] = true;
  }

  void passed(const std::string& field, const nlohmann::ordered_json& value,
              const std::string& text) {
    fields_[field] = value;
    if (console_.wants_json()) return;
    console_.clear_progress();
    console_.out() << "c " << text << '\n';
    console_.out().flush();
  }

  Status failed(const std::string& field, const std::string& reason, const Variables& variables,
                const Model* counterexample = nullptr) {
    fields_["verified"] = false;
    passed(field, false, reason);
    fields_["reason"] = reason;
    if (counterexample != nullptr) {
      fields_["counterexample"] = numbers_of(*counterexample);
      if (!console_.wants_json()) {
        ModelPrinter(variables, names_).print(*counterexample, console_.out());
      }
    }
    return finish();
  }

  Status finish() {
    const bool verified = fields_["verified"].get<bool>();
    if (console_.wants_json()) {
      console_.print(fields_);
    } else {
      console_.out() << (verified ? "s VERIFIED\n" : "s NOT VERIFIED\n");
    }
    return verified ? Status::Answered : Status::CheckFailed;
  }

 private:
  Console& console_;
  bool names_;
  nlohmann::ordered_json fields_;
};

Status check_equivalence(Circuit circuit, Reference reference, bool project, Console& console,
                         Verdict& verdict) {
  const std::optional<Variables> common = common_variables(circuit, reference, project, console);
  if (!common) {
    return verdict.failed("equivalent", "not equivalent: the shown sets differ",
                          circuit.variables());
  }
  circuit = std::move(circuit).with_variables(*common);
  if (const auto found = compare(circuit, std::move(reference), console)) {
    return verdict.failed("equivalent",
                          found->satisfies_circuit
                              ? "not equivalent: this satisfies the circuit but not the formula"
                              : "not equivalent: this satisfies the formula but not the circuit",
                          *common, &found->assignment);
  }
  verdict.passed("equivalent", true,
                 common->shown ? "equivalent to the formula on the shown variables"
                               : "equivalent to the formula");
  return verdict.finish();
}

Status run_verify(const VerifyArguments& arguments, Console& console) {
  if (arguments.against == "-" && arguments.input.path == "-") {
    throw InputError("only one file can come from standard input");
  }
  const bool project = !arguments.input.no_project;
  std::optional<Reference> reference;
  if (arguments.against) reference = read_reference(*arguments.against, project, console);
  Circuit circuit = load_circuit(arguments.input, console).circuit;

  Verdict verdict(console, arguments.names);
  if (const auto overlap = find_overlap(circuit, console.budget())) {
    return verdict.failed("decomposable",
                          fmt::format("not decomposable: the parts of a node share variable {}",
                                      circuit.variables().label(overlap->variable)),
                          circuit.variables());
  }
  verdict.passed("decomposable", true, "decomposable");
  if (const auto shared = find_shared_model(circuit, console.budget())) {
    return verdict.failed("deterministic",
                          "not deterministic: this satisfies two children of an OR",
                          circuit.variables(), &shared->model);
  }
  verdict.passed("deterministic", true, "deterministic");
  const std::string class_name(name_of(classify(circuit)));
  verdict.passed("class", class_name, "class " + class_name);
  if (!reference) return verdict.finish();
  return check_equivalence(std::move(circuit), std::move(*reference), project, console, verdict);
}

}  // namespace

Action verify_command(Arguments& arguments) {
  auto options = std::make_shared<VerifyArguments>();
  arguments.describe(
      "Check a circuit's structure, and that it is equivalent to a formula",
      {"tracekc verify circuit.nnf", "tracekc verify circuit.nnf --against formula.cnf"});
  arguments.required("CIRCUIT", "FILE", &options->input.path,
                     "A circuit, or a formula to compile; - is standard input");
  arguments.option("--against", "FORMULA", &options->against,
                   "The formula, or another circuit, that it should be equivalent to");
  arguments.option("--vars", "N", &options->input.vars,
                   "The number of variables, which a d4 file does not hold");
  arguments.option("--source", "FORMULA", &options->input.source,
                   "Take the circuit's variables, names and shown set from this formula");
  arguments.flag("--no-project", options->input.no_project, "Ignore the formula's shown set");
  declare_names(arguments, options->names);
  // A fault in the structure is a finding here, and not bad input.
  options->input.no_check = true;

  return [options](Console& console) { return run_verify(*options, console); };
}

}  // namespace tracekc::cli
