#pragma once

#include <functional>
#include <optional>
#include <string>

#include "query/options.hpp"
#include "tools/common/input.hpp"

namespace tracekc::common {

/// The first check that a circuit fails.
struct Fault {
  /// "decomposable", "deterministic" or "equivalent".
  std::string check;
  std::string reason;
  /// Those that the counterexample assigns.
  Variables variables;
  std::optional<Model> counterexample = {};
};

struct VerificationOptions {
  /// False ignores the reference's shown set.
  bool project = true;
  /// These hold the budget, and serve where the reference has to be compiled.
  CompileOptions compiling = {};
  Diagnostics diagnostics = {};
  /// Called for each check that is passed, with its name and the finding in words.
  std::function<void(const std::string&, const std::string&)> passed = {};
};

/// Empty where `circuit` is decomposable, deterministic and equivalent to any `reference`.
[[nodiscard]] std::optional<Fault> find_fault(const Circuit& circuit,
                                              std::optional<Content> reference,
                                              const VerificationOptions& options = {});

}  // namespace tracekc::common
