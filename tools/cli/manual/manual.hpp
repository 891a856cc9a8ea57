#pragma once

#include <string>
#include <vector>

// The manual and the shell completions, written from what the commands declare.

namespace tracekc::cli::manual {

/// An option or a positional argument.
struct Parameter {
  /// "-o" and "--output", or "IN".
  std::vector<std::string> names;
  /// What stands for its value; empty for a flag.
  std::string value;
  /// The values that it takes, where they can be listed.
  std::vector<std::string> choices;
  /// It may have several lines.
  std::string help;
  bool required = false;
  bool repeats = false;

  [[nodiscard]] bool positional() const { return !names.front().starts_with('-'); }
  [[nodiscard]] bool takes_file() const;
  bool operator==(const Parameter&) const = default;
};

struct CommandPage {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
  std::vector<std::string> examples;
};

struct Manual {
  std::string version;
  std::string summary;
  /// What may stand in place of a command.
  std::vector<Parameter> program_options;
  /// What every command takes, besides its own parameters.
  std::vector<Parameter> common_options;
  std::vector<CommandPage> commands;
};

[[nodiscard]] std::string markdown_page(const Manual& manual);
[[nodiscard]] std::string man_page(const Manual& manual);
[[nodiscard]] std::string bash_completion(const Manual& manual);
[[nodiscard]] std::string fish_completion(const Manual& manual);
[[nodiscard]] std::string zsh_completion(const Manual& manual);

}  // namespace tracekc::cli::manual
