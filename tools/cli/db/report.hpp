#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/database/instance.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/db/influence.hpp"

namespace tracekc::cli {

/// What `db` found.
struct DbReport {
  struct Row {
    db::Answer answer;
    Real probability;
    std::optional<std::vector<Influence>> influence = {};
  };

  std::string method;
  /// Why `auto` grounded the query; empty otherwise.
  std::string reason = {};
  std::optional<std::string> explanation = {};
  /// Exactly one where the query has no head variables.
  std::vector<Row> rows = {};
};

/// The likeliest first, and equally likely ones by their values.
void sort_rows(DbReport& report, const db::Database& database);

/// Leaves out the explanation, which is shown before the work starts.
void write_text(const DbReport& report, const db::Instance& instance, Output& out);
void print_json(const DbReport& report, const db::Instance& instance, Console& console);

}  // namespace tracekc::cli
