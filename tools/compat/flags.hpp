#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tracekc::compat {

enum class Treatment {
  Honoured,
  /// It only tunes the original's search, so the answer means the same without it.
  Ignored,
  Refused,
};

/// Flags of the original program that are treated alike.
struct FlagGroup {
  /// "-q" takes no value, "-t SECONDS" takes the next argument, and "-out=FILE" is one argument.
  std::vector<std::string_view> spellings;
  Treatment treatment;
  /// What the flags do; for refused ones, what they ask for.
  std::string_view text;
};

/// A command line in the originals' style, whose long flags have a single dash.
class Flags {
 public:
  /// Throws an InputError that names any flag that is refused, unknown or short of its value.
  Flags(std::span<const std::string_view> arguments, std::span<const FlagGroup> groups);

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  /// The last value given, as in the originals.
  [[nodiscard]] std::optional<std::string> value(std::string_view name) const;
  /// The arguments that are neither flags nor their values.
  [[nodiscard]] const std::vector<std::string_view>& operands() const { return operands_; }

 private:
  std::map<std::string_view, std::string_view> values_;
  std::vector<std::string_view> operands_;
};

/// The part of `--help` that lists the flags.
[[nodiscard]] std::string describe_flags(std::span<const FlagGroup> groups);

}  // namespace tracekc::compat
