#include "tools/cli/db/methods.hpp"

#include <fmt/core.h>

#include "compiler/database/lifted.hpp"
#include "compiler/database/lineage.hpp"
#include "compiler/dldd/compile.hpp"
#include "compiler/formula/expression_text.hpp"
#include "query/count.hpp"

namespace tracekc::cli {
namespace {

DbReport choose_method(const DbRequest& request, const std::optional<db::LiftedPlan>& plan) {
  if (request.method != "auto") return {request.method};
  if (const char* const option = request.grounded_option()) {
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

void run_grounded(const DbRequest& request, const db::Instance& instance, DbFiles& files,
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
    if (request.influence) row.influence = most_influential(circuit, *request.influence, budget);
    report.rows.push_back(std::move(row));
  };
  const bool reweighted = request.lineage || request.grounded_option() != nullptr;
  db::for_each_lineage(instance, solve, {.keep_sure_tuples = reweighted, .budget = budget});
  console.clear_progress();
}

}  // namespace

DbReport answer_query(const DbRequest& request, const db::Instance& instance, DbFiles& files,
                      Console& console) {
  std::optional<db::LiftedPlan> plan;
  if (request.explain || request.method != "grounded") plan.emplace(instance, console.budget());
  DbReport report = choose_method(request, plan);
  if (request.explain) {
    report.explanation = plan->explanation();
    if (!console.wants_json()) (console.out() << *report.explanation << '\n').flush();
  }
  if (!report.reason.empty()) console.note(fmt::format("grounding the query: {}", report.reason));

  if (report.method == "lifted") {
    run_lifted(*plan, instance, files, report, console);
  } else {
    run_grounded(request, instance, files, report, console);
  }
  sort_rows(report, instance.database());
  return report;
}

}  // namespace tracekc::cli
