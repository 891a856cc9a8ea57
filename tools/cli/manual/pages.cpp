#include <fmt/core.h>

#include <array>

#include "tools/cli/manual/manual.hpp"
#include "tools/cli/manual/text.hpp"

namespace tracekc::cli::manual {
namespace {

constexpr std::string_view kConventions =
    "Wherever a circuit is read, a formula may stand instead and is compiled first. Formats are\n"
    "recognised by content, and gz, xz and zst files are unpacked. A dash stands for standard "
    "input\nor output. Answers go to standard output; notes, warnings and progress to standard "
    "error.\n";

constexpr std::array kExitStatuses = {"An answer, unsatisfiable included", "A check failed",
                                      "Bad input or usage", "A time or memory limit was reached"};

std::string label_of(const Parameter& parameter) {
  std::string label = joined(parameter.names, ", ");
  if (!parameter.positional() && !parameter.value.empty()) label += ' ' + parameter.value;
  return parameter.repeats ? label + " ..." : label;
}

std::string synopsis_of(const CommandPage& command) {
  std::string synopsis = "tracekc " + command.name;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.positional()) {
      synopsis +=
          ' ' + (parameter.required ? label_of(parameter) : '[' + label_of(parameter) + ']');
    } else if (parameter.required) {
      synopsis += fmt::format(" {} {}", parameter.names.front(), parameter.value);
    }
  }
  return synopsis + " [OPTIONS]";
}

std::string markdown_text(std::string_view text) {
  return replaced(text, {{'|', "\\|"}, {'<', "&lt;"}, {'*', "\\*"}, {'\n', "<br>"}});
}

std::string markdown_table(const std::vector<Parameter>& parameters) {
  std::string table = "| argument | meaning |\n|---|---|\n";
  for (const Parameter& parameter : parameters) {
    table += fmt::format("| `{}` | {} |\n", replaced(label_of(parameter), {{'|', "\\|"}}),
                         markdown_text(parameter.help));
  }
  return table;
}

/// The \& keeps a line that opens with a dot from being taken for a request.
std::string roff_text(std::string_view text) {
  return "\\&" + replaced(text, {{'\\', "\\e"},
                                 {'-', "\\-"},
                                 {'\'', "\\(aq"},
                                 {'`', "\\(ga"},
                                 {'^', "\\(ha"},
                                 {'~', "\\(ti"},
                                 {'\n', "\n.br\n\\&"}});
}

std::string roff_list(const std::vector<Parameter>& parameters) {
  std::string list;
  for (const Parameter& parameter : parameters) {
    list += fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff_text(label_of(parameter)),
                        roff_text(parameter.help));
  }
  return list;
}

}  // namespace

std::string markdown_page(const Manual& manual) {
  std::string page = fmt::format(
      "# Commands\n\n`tracekc --generate markdown` writes this page, and `man tracekc` says the "
      "same.\n\n{}\n| command | does |\n|---|---|\n",
      kConventions);
  for (const CommandPage& command : manual.commands) {
    page += fmt::format("| [{0}](#{0}) | {1} |\n", command.name, markdown_text(command.summary));
  }
  page += "\n| exit status | meaning |\n|---|---|\n";
  for (std::size_t status = 0; status < kExitStatuses.size(); ++status) {
    page += fmt::format("| {} | {} |\n", status, kExitStatuses[status]);
  }
  page += "\n## Options of every command\n\n" + markdown_table(manual.common_options);
  page += "\n## Options in place of a command\n\n" + markdown_table(manual.program_options);
  for (const CommandPage& command : manual.commands) {
    page += fmt::format("\n## {}\n\n{}: `{}`\n\n{}\n```sh\n{}\n```\n", command.name,
                        markdown_text(command.summary), synopsis_of(command),
                        markdown_table(command.parameters), joined(command.examples, "\n"));
  }
  return page;
}

std::string man_page(const Manual& manual) {
  std::string page = fmt::format(
      ".\\\" -*- coding: utf-8 -*-\n"
      ".TH TRACEKC 1 \"\" \"tracekc {}\" \"User Commands\"\n.nh\n.ad l\n"
      ".SH NAME\ntracekc \\- knowledge compiler and model counter\n"
      ".SH SYNOPSIS\n\\fBtracekc\\fR \\fICOMMAND\\fR [\\fIARGUMENTS\\fR]\n"
      ".SH DESCRIPTION\n{}\n.PP\n{}"
      ".SH OPTIONS\nEvery command takes these:\n{}.PP\nThese stand in place of a command:\n{}"
      ".SH COMMANDS\n",
      manual.version, roff_text(manual.summary), kConventions, roff_list(manual.common_options),
      roff_list(manual.program_options));
  for (const CommandPage& command : manual.commands) {
    page += fmt::format(".SS {}\n{}.\n{}.PP\n.EX\n{}\n.EE\n", roff_text(synopsis_of(command)),
                        roff_text(command.summary), roff_list(command.parameters),
                        roff_text(joined(command.examples, "\n")));
  }
  page += ".SH EXIT STATUS\n";
  for (std::size_t status = 0; status < kExitStatuses.size(); ++status) {
    page += fmt::format(".TP\n.B {}\n{}\n", status, kExitStatuses[status]);
  }
  return page +
         ".SH FILES\nUnder the folder that tracekc is installed to, such as /usr:\n"
         ".TP\n.I share/doc/tracekc\nThe full manual, and the files that the examples name\n"
         ".TP\n.I libexec/tracekc/compat\nStand\\-ins for dsharp, d4, c2d and cnf2dDNNF\n";
}

}  // namespace tracekc::cli::manual
