#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>

#include "circuit/io/circuit_file.hpp"
#include "compiler/network/evidence.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/network/answer_writer.hpp"
#include "tools/common/network/model.hpp"

namespace tracekc::cli {
namespace {

struct InferOptions {
  std::string path;
  std::string task = "mar";
  std::string engine = "auto";
  std::vector<std::string> evidence;
  std::optional<std::string> evidence_file;
  std::vector<std::string> constraints;
  std::optional<std::string> constraint_file;
  std::vector<std::string> show;
  std::optional<std::string> uai;
};

common::InferenceModel read_model(const InferOptions& options, const Console& console) {
  const Source source = Source::open(options.path);
  const bool constrained = options.constraint_file || !options.constraints.empty();
  if (detect_format(source) && (options.engine == "tables" || constrained)) {
    throw InputError(
        fmt::format("{} is a circuit, and {} the tables; give the network itself", source.name(),
                    options.engine == "tables" ? "this engine needs" : "constraints need"));
  }
  return common::read_inference_model(source, console.diagnostics(), console.budget());
}

/// Runs `read`, and names `option` in an InputError from it.
template <class Read>
void for_option(std::string_view option, Read read) {
  try {
    read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", option, error.what()));
  }
}

EvidenceRows gather_evidence(const InferOptions& options, const StateIndex& index,
                             const Console& console) {
  EvidenceRows evidence{{Evidence()}};
  if (options.evidence_file) {
    evidence = read_evidence(Source::open(*options.evidence_file), index, console.diagnostics());
  }
  for_option("--evidence", [&] {
    Evidence given;
    for (const std::string& text : options.evidence) parse_evidence(text, index, given);
    for (Evidence& row : evidence.rows) {
      for (const Observation observation : given) add_observation(row, observation, index);
    }
  });
  return evidence;
}

std::vector<StateClause> gather_constraints(const InferOptions& options, const StateIndex& index,
                                            const Console& console) {
  std::vector<StateClause> clauses;
  if (options.constraint_file) {
    clauses =
        read_constraints(Source::open(*options.constraint_file), index, console.diagnostics());
  }
  for (const std::string& text : options.constraints) {
    for (StateClause& clause : read_constraints(Source("--constraint", text), index)) {
      clauses.push_back(std::move(clause));
    }
  }
  return clauses;
}

std::vector<VariableId> shown_variables(const InferOptions& options, const StateIndex& index) {
  std::vector<VariableId> shown(options.show.empty() ? index.variables().size() : 0);
  std::iota(shown.begin(), shown.end(), 0);
  for_option("--show", [&] {
    for (const std::string& text : options.show) {
      for (const std::string_view name : split_outside_quotes(text, ",")) {
        const VariableId variable = index.variable(without_quotes(name));
        if (std::ranges::find(shown, variable) == shown.end()) shown.push_back(variable);
      }
    }
  });
  return shown;
}

void check_streams(const InferOptions& options, const Console& console) {
  const std::array inputs = {std::optional(options.path), options.evidence_file,
                             options.constraint_file};
  if (std::count(inputs.begin(), inputs.end(), "-") > 1) {
    throw InputError("only one file can come from standard input");
  }
  if (options.uai == "-" && console.wants_json()) {
    throw InputError("--json and `--uai -` both need standard output; name a file for --uai");
  }
}

/// The writers for standard output and for the UAI file, as far as each is wanted.
std::vector<AnswerWriter> make_writers(AnswerLayout layout, bool is_batch, OutputFile* uai,
                                       Console& console) {
  std::vector<AnswerWriter> writers;
  if (uai != nullptr) writers.emplace_back(layout, uai->out());
  if (uai != nullptr && uai->path() == "-") return writers;
  if (console.wants_json()) {
    layout.style = is_batch ? AnswerStyle::JsonRows : AnswerStyle::Json;
  } else {
    layout.style = is_batch ? AnswerStyle::Csv : AnswerStyle::Lines;
  }
  writers.emplace_back(std::move(layout), console.out());
  return writers;
}

Status run_infer(const InferOptions& options, Console& console) {
  check_streams(options, console);
  const auto uai = options.uai ? std::make_unique<OutputFile>(*options.uai) : nullptr;
  common::InferenceModel model = read_model(options, console);
  const std::vector<DiscreteVariable> variables = model.network.variables;
  const StateIndex index(variables);
  const EvidenceRows evidence = gather_evidence(options, index, console);
  const std::vector<StateClause> clauses = gather_constraints(options, index, console);

  common::InferenceBatch batch{.rows = evidence.rows, .budget = console.budget()};
  if (options.task == "mar") batch.task = InferenceTask::Marginals;
  if (options.task == "mpe") batch.task = InferenceTask::Explanation;
  InferenceEngine engine = InferenceEngine::Auto;
  if (options.engine == "tables") engine = InferenceEngine::Tables;
  if (options.engine == "circuit") engine = InferenceEngine::Circuit;
  const bool conditional = batch.task == InferenceTask::Probability &&
                           (options.constraint_file || !options.constraints.empty());
  std::vector<AnswerWriter> writers =
      make_writers({AnswerStyle::Uai, batch.task, variables, shown_variables(options, index),
                    evidence.rows.size(), conditional},
                   evidence.is_batch, uai.get(), console);

  std::vector<Real> unconstrained;
  if (conditional) {
    batch.deliver = [&](const NetworkAnswer& answer, InferenceEngine) {
      unconstrained.push_back(answer.value);
    };
    common::infer(model, engine, batch);
  }
  for (const StateClause& clause : clauses) add_clause(model.network, clause);

  std::size_t row = 0;
  std::size_t impossible = 0;
  batch.deliver = [&](const NetworkAnswer& answer, InferenceEngine used) {
    std::optional<Real> share;
    if (conditional && !unconstrained[row].is_zero()) share = answer.value / unconstrained[row];
    for (AnswerWriter& writer : writers) writer.write(answer, used, share);
    impossible += answer.value.is_zero() ? 1 : 0;
    ++row;
  };
  common::infer(model, engine, batch);
  for (AnswerWriter& writer : writers) writer.finish();
  if (uai) uai->commit();
  if (impossible > 0 && (evidence.is_batch || options.uai == "-")) {
    console.note(fmt::format("the evidence is impossible in {} of {} rows", impossible, row));
  }
  return Status::Answered;
}

}  // namespace

Action infer_command(Arguments& arguments) {
  arguments.describe(
      "Infer probabilities in a Bayesian or Markov network",
      {"tracekc infer examples/greenhouse.bif --evidence 'Leaves=wilted,Thermometer=>=30'",
       "tracekc infer examples/greenhouse.bif --task mpe --evidence-file examples/greenhouse.csv",
       "tracekc infer examples/greenhouse.bif --task pr --constraint 'Pump=broken | Vent=stuck'"});
  auto options = std::make_shared<InferOptions>();
  arguments.required("NETWORK", "FILE", &options->path,
                     "BIF, Hugin .net, XMLBIF, UAI or CNF, or a network compiled to .kc");
  arguments.choice("--task", {"pr", "mar", "mpe"}, options->task,
                   "The probability of the evidence, all marginals, or the likeliest assignment");
  arguments.option("--evidence", "PAIRS", &options->evidence, "Observed states: 'A=yes,B=<5'");
  arguments.option("--evidence-file", "FILE", &options->evidence_file,
                   "A CSV table with a row for each case, a UAI evidence file, or pairs");
  arguments.option("--constraint", "CNF", &options->constraints,
                   "Also require a CNF over states: '(A=yes | B!=low) & C=on'");
  arguments.option("--constraint-file", "FILE", &options->constraint_file,
                   "The same, a clause a line, or DIMACS with variables named A=yes");
  arguments.option("--show", "VARIABLES", &options->show, "Print only these variables: 'A,B'");
  arguments.choice("--engine", {"auto", "tables", "circuit"}, options->engine,
                   "Elimination over tables, or compile and evaluate; auto estimates both");
  arguments.option("--uai", "FILE", &options->uai,
                   "Also write a UAI result file; - prints only that");
  return [options](Console& console) { return run_infer(*options, console); };
}

}  // namespace tracekc::cli
