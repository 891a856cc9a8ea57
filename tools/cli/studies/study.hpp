#pragma once

#include <functional>

#include "tools/cli/catalogue.hpp"
#include "tools/cli/studies/table.hpp"

namespace tracekc::cli {

/// An experiment for `study`. To add one, define `Study NAME_study()` in a file of this folder and
/// give it a line in studies.inc. The console gives it progress and the budget; it prints nothing.
struct Study {
  CatalogueEntry entry;
  std::function<Table(const Settings&, Console&)> run;
};

}  // namespace tracekc::cli
