#include "tools/cli/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <limits>

#include "circuit/base/scanner.hpp"

namespace tracekc::cli {
namespace {

// CLI11 reads "010" as octal and lets some negative numbers wrap, so values are converted here.
template <class Number>
void assign(Number& target, const std::string& text, const std::string& option) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, target);
  if (error == std::errc() && stop == end && std::isfinite(static_cast<double>(target))) return;
  const std::string wanted =
      std::is_integral_v<Number>
          ? fmt::format("a whole number from 0 to {}", std::numeric_limits<Number>::max())
          : "a number";
  throw InputError(fmt::format("{}: expected {}, found {}", option, wanted, tracekc::quoted(text)));
}

void assign(std::string& target, const std::string& text, const std::string& /*option*/) {
  target = text;
}

template <class Value>
void assign(std::optional<Value>& target, const std::string& text, const std::string& option) {
  assign(target.emplace(), text, option);
}

CLI::Option* add(CLI::App& app, const std::string& names, Arguments::Target target,
                 const std::string& help) {
  const auto add_for = [&]<class Value>(Value* value) {
    if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
      // A repeated option takes one value each time, so that it cannot swallow the input's name.
      return app.add_option(names, *value, help)->allow_extra_args(!names.starts_with('-'));
    } else {
      const std::string name = names.substr(names.rfind(',') + 1);
      return app.add_option_function<std::string>(
          names, [value, name](const std::string& text) { assign(*value, text, name); }, help);
    }
  };
  return std::visit(add_for, target);
}

void declare_common(Arguments& arguments, CommonOptions& options) {
  arguments.option("--timeout", "SECONDS", &options.timeout, "Stop with status 3 after this long");
  arguments.option("--memory-limit", "MB", &options.memory_limit,
                   "Stay within this much memory, or stop with status 3");
  arguments.flag("--json", options.json, "Print the answer as one JSON object");
  arguments.flag("-q,--quiet", options.quiet, "Print no notes, warnings or progress");
}

Invocation printing(std::string text) {
  return {[text = std::move(text)](Console& console) {
            console.out() << text;
            return Status::Answered;
          },
          {}};
}

struct Command {
  const char* name;
  Action (*declare)(Arguments&);
};

#define TRACEKC_COMMAND(name) Command{#name, name##_command},
constexpr std::initializer_list<Command> kCommands{
#include "command_table.inc"
};
#undef TRACEKC_COMMAND

}  // namespace

void Arguments::describe(const std::string& summary, const std::vector<std::string>& examples) {
  app_->description(summary);
  std::string footer = examples.size() == 1 ? "Example:" : "Examples:";
  for (const std::string& example : examples) footer += "\n  " + example;
  app_->footer(footer);
}

void Arguments::option(const std::string& names, const std::string& value, Target target,
                       const std::string& help) {
  add(*app_, names, target, help)->type_name(value);
}

void Arguments::required(const std::string& names, const std::string& value, Target target,
                         const std::string& help) {
  add(*app_, names, target, help)->type_name(value)->required();
}

void Arguments::choice(const std::string& names, const std::vector<std::string>& choices,
                       std::string& target, const std::string& help) {
  add(*app_, names, &target, help)
      ->type_name("")
      ->check(CLI::IsMember(choices))
      ->required(!names.starts_with('-'));
}

void Arguments::flag(const std::string& names, bool& target, const std::string& help) {
  app_->add_flag(names, target, help);
}

Invocation parse_command_line(int argc, const char* const* argv) {
  CLI::App app("A knowledge compiler: compile a formula once, query the circuit many times.",
               "tracekc");
  app.set_version_flag("--version", "tracekc " TRACEKC_VERSION);
  app.footer("`tracekc COMMAND --help` describes a command, with an example.");
  app.require_subcommand(0, 1);

  // Declaring only the command that is asked for keeps the start-up short.
  const auto asked_for = [&](const Command& command) {
    return argc > 1 && std::string_view(argv[1]) == command.name;
  };
  const bool known = std::ranges::any_of(kCommands, asked_for);
  if (!known && argc > 1 && argv[1][0] != '-') {
    throw InputError(
        fmt::format("{} is not a command; `tracekc --help` lists them", tracekc::quoted(argv[1])));
  }
  Invocation invocation;
  for (const Command& command : kCommands) {
    if (known && !asked_for(command)) continue;
    Arguments arguments(*app.add_subcommand(command.name));
    invocation.action = command.declare(arguments);
    declare_common(arguments, invocation.options);
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return printing(app.help());
  } catch (const CLI::CallForVersion& version) {
    return printing(std::string(version.what()) + "\n");
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see `tracekc {}--help`", error.what(),
                                 known ? std::string(argv[1]) + " " : ""));
  }
  if (!known) throw InputError("no command was given; `tracekc --help` lists them");
  if (invocation.options.timeout < 0) throw InputError("--timeout: the time is negative");
  return invocation;
}

}  // namespace tracekc::cli
