#pragma once

#include "tools/cli/command.hpp"

namespace tracekc::cli {

struct Invocation {
  Action action;
  CommonOptions options;
};

/// The command that `argv` asks for; `--help` and `--version` become actions too.
/// Throws an InputError on bad usage.
[[nodiscard]] Invocation parse_command_line(int argc, const char* const* argv);

/// The same for a program of its own, which is the one command that `declare` declares.
[[nodiscard]] Invocation parse_program(const std::string& name, Action (*declare)(Arguments&),
                                       int argc, const char* const* argv);

}  // namespace tracekc::cli
