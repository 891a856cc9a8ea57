#include <memory>

#include "tools/cli/db/methods.hpp"

namespace tracekc::cli {
namespace {

void print_report(const DbRequest& request, const DbReport& report, const db::Instance& instance,
                  Console& console) {
  if (console.wants_json()) return print_json(report, instance, console);
  if (!request.saves_to_standard_output()) return write_text(report, instance, console.out());
  std::string text;
  Output out(text);
  write_text(report, instance, out);
  out.flush();
  text.pop_back();
  console.note(text);
}

Status run_db(const DbRequest& request, Console& console) {
  const db::Query query = db::parse_query(request.query, console.diagnostics());
  check_db_request(request, query, console);
  DbFiles files;
  if (request.lineage) files.lineage.emplace(*request.lineage);
  if (request.saves_circuit()) files.circuit.emplace(request.output, console);
  const db::Database database =
      db::read_database(request.folder, query, console.budget(), console.diagnostics());
  const db::Instance instance(database, query, console.diagnostics());
  print_report(request, answer_query(request, instance, files, console), instance, console);
  return Status::Answered;
}

}  // namespace

Action db_command(Arguments& arguments) {
  arguments.describe(
      "Find the probability of a query over tables of uncertain tuples",
      {"tracekc db examples/movies --query 'Q(who) :- Likes(who,film), Showing(film,cinema)'",
       "tracekc db examples/movies --query 'Free(x), Likes(x,y), Good(y)' --influence 3"});
  auto request = std::make_shared<DbRequest>();
  arguments.required("DIR", "", &request->folder,
                     "A folder with R.csv for each relation R; the column p holds probabilities");
  arguments.required("--query", "Q", &request->query,
                     "Atoms joined by commas; |, &, ! and ( ) combine such queries; "
                     "Q(x) :- ... asks for each answer");
  arguments.choice("--method", {"auto", "lifted", "grounded"}, request->method,
                   "By default auto: lifted where its rules apply, and otherwise grounded");
  arguments.flag("--explain", request->explain, "Show the lifted plan and its lattices");
  arguments.option("--influence", "K", &request->influence,
                   "List the K tuples whose presence changes the probability most");
  arguments.option("--lineage", "FILE", &request->lineage,
                   "Save the lineage as an expression over the tuples");
  declare_optional_output(arguments, request->output, "Save the lineage's DLDD");
  return [request](Console& console) { return run_db(*request, console); };
}

}  // namespace tracekc::cli
