#pragma once

#include <optional>

#include "tools/cli/db/report.hpp"
#include "tools/cli/db/request.hpp"

namespace tracekc::cli {

/// The files besides the answer. They are opened before the work, so that a bad path fails at once.
struct DbFiles {
  std::optional<OutputFile> lineage;
  std::optional<CircuitOutput> circuit;
};

/// Chooses the method, runs it and writes the files. An explanation is printed before the work.
[[nodiscard]] DbReport answer_query(const DbRequest& request, const db::Instance& instance,
                                    DbFiles& files, Console& console);

}  // namespace tracekc::cli
