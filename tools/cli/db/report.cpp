#include "tools/cli/db/report.hpp"

#include <nlohmann/json.hpp>

namespace tracekc::cli {
namespace {

using Json = nlohmann::ordered_json;

void add_row_fields(const DbReport::Row& row, Json& object) {
  object["probability"] = row.probability.to_double();
  object["decimal"] = row.probability.to_string();
  object["log10"] = row.probability.is_zero() ? Json() : Json(row.probability.log10());
  if (!row.influence) return;
  Json& list = object["influence"] = Json::array();
  for (const Influence& one : *row.influence) {
    list.push_back({{"tuple", one.name},
                    {"influence", one.value.to_double()},
                    {"decimal", one.value.to_string()}});
  }
}

}  // namespace

void sort_rows(DbReport& report, const db::Database& database) {
  // The last bits depend on the order of the arithmetic, and should not decide a tie.
  const auto rank = [](const DbReport::Row& row) {
    const Real nudged = row.probability + row.probability.scaled(-56);
    return std::tuple(!nudged.is_zero(), nudged.exponent(), nudged.mantissa() >> 12U);
  };
  const auto text = [&](db::ValueId value) { return database.text(value); };
  std::ranges::sort(report.rows, [&](const DbReport::Row& a, const DbReport::Row& b) {
    if (rank(a) != rank(b)) return rank(a) > rank(b);
    return std::ranges::lexicographical_compare(a.answer, b.answer, {}, text, text);
  });
}

void write_text(const DbReport& report, const db::Instance& instance, Output& out) {
  out << "method: " << report.method << '\n';
  if (report.rows.empty()) out << "no answers\n";
  for (const DbReport::Row& row : report.rows) {
    out << (row.answer.empty() ? "probability"
                               : instance.database().tuple_name(instance.query().name, row.answer))
        << ": " << row.probability.to_string() << '\n';
    if (!row.influence) continue;
    for (const Influence& one : *row.influence) {
      out << "  influence of " << one.name << ": " << one.value.to_string(9) << '\n';
    }
  }
}

void print_json(const DbReport& report, const db::Instance& instance, Console& console) {
  Json object = {{"probability", nullptr}, {"method", report.method}};
  if (!report.reason.empty()) object["reason"] = report.reason;
  if (report.explanation) object["explanation"] = *report.explanation;
  if (instance.query().head.empty()) {
    add_row_fields(report.rows[0], object);
  } else {
    object["variables"] = instance.query().head;
    Json& answers = object["answers"] = Json::array();
    for (const DbReport::Row& row : report.rows) {
      Json answer = {{"values", Json::array()}};
      for (const db::ValueId value : row.answer) {
        answer["values"].push_back(instance.database().text(value));
      }
      add_row_fields(row, answer);
      answers.push_back(std::move(answer));
    }
  }
  console.print(object);
}

}  // namespace tracekc::cli
