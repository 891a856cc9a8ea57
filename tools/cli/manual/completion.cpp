#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "tools/cli/manual/manual.hpp"
#include "tools/cli/manual/text.hpp"

namespace tracekc::cli::manual {
namespace {

std::vector<Parameter> all_parameters(const CommandPage& command, const Manual& manual) {
  std::vector<Parameter> parameters = command.parameters;
  parameters.insert(parameters.end(), manual.common_options.begin(), manual.common_options.end());
  return parameters;
}

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

std::string shell_quoted(std::string_view text) {
  return '\'' + replaced(text, {{'\'', "'\\''"}}) + '\'';
}

/// A branch of a `case` on the command. `words` is what may be typed here, and `files` whether a
/// file's name may.
std::string bash_branch(const std::string& pattern, const std::vector<Parameter>& parameters,
                        std::vector<std::string> operands) {
  std::vector<std::string> options;
  std::string values;
  bool files = false;
  for (const Parameter& parameter : parameters) {
    if (parameter.positional()) {
      operands.insert(operands.end(), parameter.choices.begin(), parameter.choices.end());
      files |= parameter.takes_file();
      continue;
    }
    options.insert(options.end(), parameter.names.begin(), parameter.names.end());
    if (parameter.value.empty()) continue;
    values += fmt::format("        {}) words={} files={} ;;\n", joined(parameter.names, "|"),
                          shell_quoted(joined(parameter.choices, " ")), parameter.takes_file());
  }
  return fmt::format(R"(    {})
      case $previous in
{}        *) options={} words={} files={} ;;
      esac ;;
)",
                     pattern, values, shell_quoted(joined(options, " ")),
                     shell_quoted(joined(operands, " ")), files);
}

std::string fish_quoted(std::string_view text) {
  return '\'' + replaced(text, {{'\'', "\\'"}, {'\\', "\\\\"}}) + '\'';
}

std::string fish_lines(const std::string& condition, const std::vector<Parameter>& parameters) {
  std::string lines;
  for (const Parameter& parameter : parameters) {
    lines += "complete -c tracekc -n " + fish_quoted(condition);
    if (!parameter.positional()) {
      for (const std::string& name : parameter.names) {
        lines += name.starts_with("--") ? " -l " + name.substr(2) : " -s " + name.substr(1);
      }
      if (!parameter.value.empty()) lines += " -r";
      lines += " -d " + fish_quoted(first_line(parameter.help));
    }
    if (!parameter.choices.empty()) lines += " -a " + fish_quoted(joined(parameter.choices, " "));
    lines += parameter.takes_file() ? " -F\n" : " -f\n";
  }
  return lines;
}

/// The arguments of `_arguments`.
std::string zsh_specifications(const std::vector<Parameter>& parameters) {
  std::string text;
  for (const Parameter& parameter : parameters) {
    const std::string action = !parameter.choices.empty()
                                   ? '(' + joined(parameter.choices, " ") + ')'
                               : parameter.takes_file() ? "_files"
                                                        : " ";
    const std::string help = replaced(first_line(parameter.help),
                                      {{'[', "\\["}, {']', "\\]"}, {':', "\\:"}, {'\\', "\\\\"}});
    for (const std::string& name : parameter.names) {
      std::string specification = parameter.repeats ? "*" : "";
      if (parameter.positional()) {
        specification += fmt::format(":{}:{}", name, action);
      } else {
        specification += fmt::format("{}[{}]", name, help);
        if (!parameter.value.empty()) specification += ":value:" + action;
      }
      text += " \\\n        " + shell_quoted(specification);
    }
  }
  return text;
}

}  // namespace

bool Parameter::takes_file() const {
  constexpr std::array<std::string_view, 7> kFileWords = {"CIRCUIT", "DIR", "FILE", "FOLDER",
                                                          "FORMULA", "IN",  "OUT"};
  if (!choices.empty()) return false;
  return positional() || std::ranges::find(kFileWords, value) != kFileWords.end();
}

std::string bash_completion(const Manual& manual) {
  std::string branches;
  std::vector<std::string> names;
  for (const CommandPage& command : manual.commands) {
    branches += bash_branch(command.name, all_parameters(command, manual), {});
    names.push_back(command.name);
  }
  branches += bash_branch("*", manual.program_options, names);
  return fmt::format(R"(# Completes tracekc's command lines in bash.
_tracekc() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
  local command='' options='' words files
  ((COMP_CWORD < 2)) || command=${{COMP_WORDS[1]}}
  # Bash splits --option=value into three words.
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  fi
  case $command in
{}  esac
  [[ $current != -* ]] || words=$options files=false
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if $files; then compopt -o default 2>/dev/null; fi
  return 0
}}
complete -F _tracekc tracekc
)",
                     branches);
}

std::string fish_completion(const Manual& manual) {
  std::string script = "# Completes tracekc's command lines in fish.\n";
  script +=
      "complete -c tracekc -f\n" + fish_lines("__fish_use_subcommand", manual.program_options);
  for (const CommandPage& command : manual.commands) {
    script += fmt::format("complete -c tracekc -n __fish_use_subcommand -a {} -d {}\n",
                          command.name, fish_quoted(command.summary));
    script +=
        fish_lines("__fish_seen_subcommand_from " + command.name, all_parameters(command, manual));
  }
  return script;
}

std::string zsh_completion(const Manual& manual) {
  std::string summaries;
  std::string branches;
  for (const CommandPage& command : manual.commands) {
    summaries += fmt::format("  {}\n", shell_quoted(command.name + ':' + command.summary));
    branches += fmt::format("    {})\n      _arguments{} ;;\n", command.name,
                            zsh_specifications(all_parameters(command, manual)));
  }
  return fmt::format(R"(#compdef tracekc
local -a subcommands=(
{})
if [[ $words[2] == -* ]]; then
  _arguments{}
elif ((CURRENT == 2)); then
  _describe command subcommands
else
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
fi
)",
                     summaries, zsh_specifications(manual.program_options), branches);
}

}  // namespace tracekc::cli::manual
