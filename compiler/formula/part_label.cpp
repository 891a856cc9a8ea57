#include "compiler/formula/part_label.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "circuit/base/error.hpp"
#include "circuit/base/scanner.hpp"
#include "compiler/formula/part_digest.hpp"

namespace tracekc::parts {
namespace {

constexpr int kLabelVersion = 1;

std::string cube_text(const Cube& cube) {
  std::string text;
  for (const Lit literal : cube) text += std::to_string(literal.dimacs()) + ' ';
  return text + '0';
}

std::string checked_text(const Label& label) {
  std::string text = fmt::format("version {} formula {}", kLabelVersion, label.formula);
  for (const Step& step : label.steps) {
    text += fmt::format(" part {} of {} split {} cube {}", step.number, step.count, step.split,
                        cube_text(step.cube));
  }
  return text;
}

std::string check_of(const std::string& text) { return digest_of(text).substr(0, 16); }

void read_keyword(Scanner& scanner, std::string_view keyword) {
  if (scanner.word() != keyword) scanner.expected(keyword);
}

std::int64_t read_number(Scanner& scanner, std::int64_t least, std::int64_t most) {
  const std::int64_t number = scanner.integer("a number");
  if (number < least || number > most) scanner.fail("the number is out of range");
  return number;
}

Step read_step(Scanner& scanner) {
  Step step;
  step.number = static_cast<std::uint32_t>(read_number(scanner, 1, kMaxParts));
  read_keyword(scanner, "of");
  step.count = static_cast<std::uint32_t>(read_number(scanner, step.number, kMaxParts));
  read_keyword(scanner, "split");
  step.split = scanner.word();
  read_keyword(scanner, "cube");
  while (const auto number = read_number(scanner, -std::int64_t{kMaxVariables}, kMaxVariables)) {
    step.cube.push_back(Lit::from_dimacs(number));
  }
  return step;
}

Label read_label(Scanner scanner) {
  read_keyword(scanner, "version");
  read_number(scanner, kLabelVersion, kLabelVersion);
  read_keyword(scanner, "formula");
  Label label{std::string(scanner.word())};
  std::string_view word = scanner.word();
  for (; word == "part"; word = scanner.word()) label.steps.push_back(read_step(scanner));
  if (word != "check") scanner.expected("check");
  read_keyword(scanner, check_of(checked_text(label)));
  if (scanner.skip_space()) scanner.expected("the end of the line");
  return label;
}

}  // namespace

Cube Label::cube() const {
  Cube all;
  for (const Step& step : steps) all.insert(all.end(), step.cube.begin(), step.cube.end());
  return all;
}

std::string Label::name(bool padded) const {
  std::string text;
  for (const Step& step : steps) {
    text += fmt::format("{}{:0{}}", text.empty() ? "" : ".", step.number,
                        padded ? std::to_string(step.count).size() : 1);
  }
  return text;
}

bool Label::is_within(const Label& other) const {
  return formula == other.formula && steps.size() >= other.steps.size() &&
         std::equal(other.steps.begin(), other.steps.end(), steps.begin());
}

std::vector<Label> labels_of_split(const Label& whole, std::span<const Cube> cubes) {
  std::string text = checked_text(whole);
  for (const Cube& cube : cubes) text += ' ' + cube_text(cube);
  const std::string split = digest_of(text);
  const auto count = static_cast<std::uint32_t>(cubes.size());
  std::vector<Label> labels(count, whole);
  for (std::uint32_t at = 0; at < count; ++at) {
    labels[at].steps.push_back({at + 1, count, split, cubes[at]});
  }
  return labels;
}

std::string label_text(const Label& label) {
  const std::string text = checked_text(label);
  return text + " check " + check_of(text);
}

std::optional<Label> parse_label(std::string_view text) {
  // A Source would unpack text that starts like an archive.
  if (!text.starts_with("version")) return std::nullopt;
  try {
    const Source source("label", std::string(text));
    return read_label(Scanner(source));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace tracekc::parts
