#include <fmt/core.h>

#include <memory>

#include "compiler/database/lifted.hpp"
#include "compiler/database/lineage.hpp"
#include "compiler/dldd/compile.hpp"
#include "compiler/formula/expression_text.hpp"
#include "query/count.hpp"
#include "tools/cli/circuit_output.hpp"
#include "tools/cli/db_report.hpp"

namespace tracekc::cli {
namespace {

struct DbCommand {
  std::string folder;
  std::string query;
  std::string method = "auto";
  bool explain = false;
  std::optional<std::uint32_t> influence;
  std::optional<std::string> lineage;
  OutputOptions output;

  [[nodiscard]] bool saves_circuit() const { return !output.path.empty(); }
  /// The option that only the grounded method can serve, if one was given.
  [[nodiscard]] const char* grounded_option() const {
    return saves_circuit() ? "-o" : (influence ? "--influence" : nullptr);
  }
  [[nodiscard]] bool saves_to_standard_output() const {
    return lineage == "-" || output.path == "-";
  }
};

struct DbFiles {
  std::optional<OutputFile> lineage;
  std::optional<CircuitOutput> circuit;
};

void check_options(const DbCommand& command, const db::Query& query, const Console& console) {
  if (command.method == "lifted" && command.grounded_option() != nullptr) {
    throw InputError(
        fmt::format("{} needs the circuit, which --method lifted does not build; "
                    "leave out one of them",
                    command.grounded_option()));
  }
  if (!query.head.empty() && (command.lineage || command.saves_circuit())) {
    throw InputError(
        "--lineage and -o save one lineage, and each answer has its own; put one answer's values "
        "in place of the head variables");
  }
  if (command.lineage == command.output.path) throw InputError("--lineage and -o need a file each");
  if (!command.saves_circuit() && (command.output.smooth || !command.output.format.empty())) {
    throw InputError("--format and --smooth describe the file of -o; name one");
  }
  if (command.saves_to_standard_output() && (console.wants_json() || command.explain)) {
    throw InputError("--json and --explain need standard output; save to a file instead of -");
  }
}

DbReport choose_method(const DbCommand& command, const std::optional<db::LiftedPlan>& plan) {
  if (command.method != "auto") return {command.method};
  if (const char* const option = command.grounded_option()) {
    return {"grounded", fmt::format("{} needs the circuit", option)};
  }
  return {plan->applies() ? "lifted" : "grounded", plan->obstacle()};
}

void save_lineage(const Expression& lineage, OutputFile& file) {
  write_expression(lineage, file.out());
  file.commit();
}

void run_lifted(const db::LiftedPlan& plan, const db::Instance& instance, DbFiles& files,
                DbReport& report, const Console& console) {
  if (!plan.applies()) {
    throw InputError(
        fmt::format("lifted inference does not apply: {}; use --method grounded", plan.obstacle()));
  }
  db::LiftedResult result = plan.evaluate(console.budget());
  for (db::AnswerProbability& row : result.answers) {
    report.rows.push_back({std::move(row.answer), row.probability});
  }
  if (!files.lineage) return;
  const auto save = [&](const db::Answer& /*answer*/, const Expression& lineage) {
    save_lineage(lineage, *files.lineage);
  };
  db::for_each_lineage(instance, save, {.budget = console.budget()});
}

void run_grounded(const DbCommand& command, const db::Instance& instance, DbFiles& files,
                  DbReport& report, Console& console) {
  const Budget& budget = console.budget();
  const auto progress = [&](const CompileStatistics& now) {
    console.progress(fmt::format("{} answers, {} nodes, {} decisions", report.rows.size(),
                                 now.nodes, now.decisions));
  };
  const auto solve = [&](const db::Answer& answer, const Expression& lineage) {
    // First, so that it is there even if compiling runs out of time.
    if (files.lineage) save_lineage(lineage, *files.lineage);
    const Circuit circuit = compile_dldd(lineage, {.budget = budget, .progress = progress});
    if (files.circuit) files.circuit->write(circuit);
    DbReport::Row row{answer, weighted_count(circuit, {.budget = budget})};
    if (row.probability.is_zero() && !answer.empty()) return;
    if (command.influence) row.influence = most_influential(circuit, *command.influence, budget);
    report.rows.push_back(std::move(row));
  };
  const bool reweighted = command.lineage || command.grounded_option() != nullptr;
  db::for_each_lineage(instance, solve, {.keep_sure_tuples = reweighted, .budget = budget});
  console.clear_progress();
}

void print_report(const DbCommand& command, const DbReport& report, const db::Instance& instance,
                  Console& console) {
  if (console.wants_json()) return print_json(report, instance, console);
  if (!command.saves_to_standard_output()) return write_text(report, instance, console.out());
  std::string text;
  Output out(text);
  write_text(report, instance, out);
  out.flush();
  text.pop_back();
  console.note(text);
}

Status run_db(const DbCommand& command, Console& console) {
  const db::Query query = db::parse_query(command.query, console.diagnostics());
  check_options(command, query, console);
  DbFiles files;
  if (command.lineage) files.lineage.emplace(*command.lineage);
  if (command.saves_circuit()) files.circuit.emplace(command.output, console);
  const db::Database database = db::read_database(command.folder, query, console.budget());
  const db::Instance instance(database, query, console.diagnostics());

  std::optional<db::LiftedPlan> plan;
  if (command.explain || command.method != "grounded") plan.emplace(instance, console.budget());
  DbReport report = choose_method(command, plan);
  if (command.explain) {
    report.explanation = plan->explanation();
    if (!console.wants_json()) (console.out() << *report.explanation << '\n').flush();
  }
  if (!report.reason.empty()) console.note(fmt::format("grounding the query: {}", report.reason));

  if (report.method == "lifted") {
    run_lifted(*plan, instance, files, report, console);
  } else {
    run_grounded(command, instance, files, report, console);
  }
  sort_rows(report, database);
  print_report(command, report, instance, console);
  return Status::Answered;
}

}  // namespace

Action db_command(Arguments& arguments) {
  arguments.describe(
      "Find the probability of a query over tables of uncertain tuples",
      {"tracekc db examples/movies --query 'Q(who) :- Likes(who,film), Showing(film,cinema)'",
       "tracekc db examples/movies --query 'Free(x), Likes(x,y), Good(y)' --influence 3"});
  auto command = std::make_shared<DbCommand>();
  arguments.required("DIR", "", &command->folder,
                     "A folder with R.csv for each relation R; the column p holds probabilities");
  arguments.required("--query", "Q", &command->query,
                     "Atoms joined by commas; |, &, ! and ( ) combine such queries; "
                     "Q(x) :- ... asks for each answer");
  arguments.choice("--method", {"auto", "lifted", "grounded"}, command->method,
                   "By default auto: lifted where its rules apply, and otherwise grounded");
  arguments.flag("--explain", command->explain, "Show the lifted plan and its lattices");
  arguments.option("--influence", "K", &command->influence,
                   "List the K tuples whose presence changes the probability most");
  arguments.option("--lineage", "FILE", &command->lineage,
                   "Save the lineage as an expression over the tuples");
  arguments.option("-o,--output", "OUT", &command->output.path, "Save the lineage's DLDD");
  arguments.choice("--format", {"c2d", "d4", "dldd", "binary"}, command->output.format,
                   "The format of -o; by default from its ending, as for compile");
  arguments.flag("--smooth", command->output.smooth, "Make the circuit of -o smooth");
  return [command](Console& console) { return run_db(*command, console); };
}

}  // namespace tracekc::cli
