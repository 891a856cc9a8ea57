#include "tools/cli/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "circuit/base/rational.hpp"
#include "circuit/base/scanner.hpp"

namespace tracekc::cli {
namespace {

/// One line for each meaning of the option `name`, after the entries that give it that meaning.
std::string parameter_help(const std::vector<CatalogueEntry>& entries, const std::string& name) {
  std::vector<std::pair<std::string, std::string>> meanings;
  for (const CatalogueEntry& entry : entries) {
    const auto parameter = std::ranges::find(entry.parameters, name, &Parameter::name);
    if (parameter == entry.parameters.end()) continue;
    std::string meaning = parameter->help;
    if (!parameter->fallback.empty()) meaning += fmt::format(" (default {})", parameter->fallback);
    if (!meanings.empty() && meanings.back().second == meaning) {
      meanings.back().first += ", " + entry.name;
    } else {
      meanings.emplace_back(entry.name, meaning);
    }
  }
  std::string help;
  for (const auto& [users, meaning] : meanings) {
    help += fmt::format("{}{}: {}", help.empty() ? "" : "\n", users, meaning);
  }
  return help;
}

}  // namespace

const std::string& Settings::text(const std::string& name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) throw InputError(fmt::format("{} needs --{}", entry_, name));
  return found->second;
}

std::uint64_t Settings::wide_number(const std::string& name, std::uint64_t low,
                                    std::uint64_t high) const {
  const std::string& digits = text(name);
  const char* const end = digits.data() + digits.size();
  std::uint64_t value = 0;
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error == std::errc() && stop == end && value >= low && value <= high) return value;
  throw InputError(fmt::format("--{}: expected a whole number from {} to {}, found {}", name, low,
                               high, tracekc::quoted(digits)));
}

mpq_class Settings::probability(const std::string& name) const {
  const std::string& digits = text(name);
  const auto refusal = [&] {
    return InputError(fmt::format("--{}: expected a number from 0 to 1, found {}", name,
                                  tracekc::quoted(digits)));
  };
  mpq_class value;
  try {
    value = parse_rational(digits);
  } catch (const InputError&) {
    throw refusal();
  }
  if (value < 0 || value > 1) throw refusal();
  return value;
}

double Settings::rounded_probability(const std::string& name) const {
  const mpq_class exact = probability(name);
  // GMP rounds towards zero, so "0.1" would fall short of the double 0.1.
  const std::string& digits = text(name);
  const char* const end = digits.data() + digits.size();
  double nearest = 0;
  const auto [stop, error] = std::from_chars(digits.data(), end, nearest);
  return error == std::errc() && stop == end ? nearest : exact.get_d();
}

Catalogue::Catalogue(Arguments& arguments, const std::string& positional,
                     std::vector<CatalogueEntry> entries)
    : entries_(std::move(entries)) {
  std::string help;
  for (const CatalogueEntry& entry : entries_) {
    help += fmt::format("{}{}: {}", help.empty() ? "" : "\n", entry.name, entry.summary);
  }
  arguments.required(positional, "", &choice_, help);
  for (const CatalogueEntry& entry : entries_) {
    for (const Parameter& parameter : entry.parameters) {
      const auto [slot, is_new] = given_.try_emplace(parameter.name);
      if (!is_new) continue;
      arguments.option("--" + parameter.name, "VALUE", &slot->second,
                       parameter_help(entries_, parameter.name));
    }
  }
}

std::size_t Catalogue::chosen() const {
  std::string names;
  for (std::size_t index = 0; index < entries_.size(); ++index) {
    if (entries_[index].name == choice_) return index;
    names += (index == 0 ? "" : ", ") + entries_[index].name;
  }
  throw InputError(fmt::format("{} is not one of {}", tracekc::quoted(choice_), names));
}

Settings Catalogue::settings() const {
  const CatalogueEntry& entry = entries_[chosen()];
  std::map<std::string, std::string> values;
  std::string taken;
  for (const Parameter& parameter : entry.parameters) {
    if (!parameter.fallback.empty()) values[parameter.name] = parameter.fallback;
    taken += (taken.empty() ? "--" : ", --") + parameter.name;
  }
  for (const auto& [name, value] : given_) {
    if (!value) continue;
    if (std::ranges::count(entry.parameters, name, &Parameter::name) == 0) {
      throw InputError(fmt::format("{} does not take --{}; it takes {}", entry.name, name,
                                   taken.empty() ? "no parameter" : taken));
    }
    values[name] = *value;
  }
  return {entry.name, std::move(values)};
}

}  // namespace tracekc::cli
