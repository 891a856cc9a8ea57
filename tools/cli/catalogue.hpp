#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/cli/command.hpp"

// What `gen` and `study` share: a list of named entries, each with options of its own.

namespace tracekc::cli {

/// The option `--name VALUE`. Entries may use the same name, each with its own meaning.
struct Parameter {
  std::string name;
  /// A few words: "the domain size".
  std::string help;
  /// The value where none is given. With none, reading it is an error that asks for it.
  std::string fallback = {};
};

struct CatalogueEntry {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
};

/// The `entry` of each of `items`.
template <class Item>
[[nodiscard]] std::vector<CatalogueEntry> entries_of(const std::vector<Item>& items) {
  std::vector<CatalogueEntry> entries;
  entries.reserve(items.size());
  for (const Item& item : items) entries.push_back(item.entry);
  return entries;
}

/// The values of one entry's parameters. Each reader throws an InputError that names the option.
class Settings {
 public:
  Settings(std::string entry, std::map<std::string, std::string> values)
      : entry_(std::move(entry)), values_(std::move(values)) {}

  /// Whether it was given or has a fallback.
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] const std::string& text(const std::string& name) const;
  /// A whole number from `low` to `high`.
  [[nodiscard]] std::uint32_t number(
      const std::string& name, std::uint32_t low = 0,
      std::uint32_t high = std::numeric_limits<std::uint32_t>::max()) const {
    return static_cast<std::uint32_t>(wide_number(name, low, high));
  }
  [[nodiscard]] std::uint64_t wide_number(
      const std::string& name, std::uint64_t low = 0,
      std::uint64_t high = std::numeric_limits<std::uint64_t>::max()) const;
  /// A decimal or a fraction from 0 to 1, exactly.
  [[nodiscard]] mpq_class probability(const std::string& name) const;
  /// The same, as the nearest double.
  [[nodiscard]] double rounded_probability(const std::string& name) const;

 private:
  std::string entry_;
  std::map<std::string, std::string> values_;
};

/// Declares the choice among entries and all their parameters. It must stay where it is made.
class Catalogue {
 public:
  /// `positional` names the choice in the help.
  Catalogue(Arguments& arguments, const std::string& positional,
            std::vector<CatalogueEntry> entries);
  Catalogue(const Catalogue&) = delete;
  Catalogue& operator=(const Catalogue&) = delete;

  /// The index of the chosen entry.
  [[nodiscard]] std::size_t chosen() const;
  /// Throws an InputError where an option was given that the chosen entry does not take.
  [[nodiscard]] Settings settings() const;

 private:
  std::vector<CatalogueEntry> entries_;
  std::string choice_;
  std::map<std::string, std::optional<std::string>> given_;
};

}  // namespace tracekc::cli
