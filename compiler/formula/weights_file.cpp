#include <fmt/core.h>

#include "circuit/base/names.hpp"
#include "circuit/base/rational.hpp"
#include "circuit/base/reading.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/formula/weight_lines.hpp"

namespace tracekc {
namespace {

Weights weights_of_formula(const Source& source, const Variables& variables,
                           const Diagnostics& diagnostics) {
  auto formula = read_dimacs(source, diagnostics, {.project = false});
  Variables& own = std::visit([](auto& read) -> Variables& { return read.variables; }, formula);
  if (!own.weights) throw InputError(fmt::format("{}: the formula has no weights", source.name()));
  auto& listed = own.weights->listed;
  if (!listed.empty() && listed.rbegin()->first > variables.count) {
    throw InputError(fmt::format("{}: variable {} has a weight, but there are only {} variables",
                                 source.name(), listed.rbegin()->first, variables.count));
  }
  if (std::erase_if(listed, [&](const auto& entry) { return !variables.in_scope(entry.first); }) >
      0) {
    diagnostics.note(fmt::format("{}: weights outside the shown set are ignored", source.name()));
  }
  return std::move(*own.weights);
}

/// `LITERAL WEIGHT`, where a name may hold spaces, and a number may have a 0 after its weight.
void read_plain_line(Scanner& scanner, const std::string& file, const NameIndex& names,
                     WeightLines& lines) {
  Scanner ahead = scanner;
  const std::string_view first = ahead.word();
  if (ahead.at_line_end()) {
    scanner.fail(fmt::format("expected a literal, a space and a weight, found {}", quoted(first)));
  }
  const std::string_view line = scanner.rest_of_line();
  const std::size_t split = line.find_last_of(" \t\f\v");
  std::string_view literal = line.substr(0, split);
  std::string_view weight = line.substr(split + 1);
  const std::string_view second = ahead.word();
  if (first.find_first_not_of("+-0123456789") == std::string_view::npos &&
      ahead.rest_of_line() == "0") {
    literal = first;
    weight = second;
  }
  auto [lit, number] = at_line(file, scanner.line(), [&] {
    return std::pair{names.literal(literal), parse_rational(weight)};
  });
  lines.add(lit.dimacs(), std::move(number));
}

/// Whether the line is one number after its first word, as where `c` or `w` is a variable's name.
bool one_number_follows(Scanner scanner) {
  const std::string_view word = scanner.word();
  return !word.empty() && word.find_first_not_of("+-0123456789.,eE/") == std::string_view::npos &&
         scanner.at_line_end();
}

}  // namespace

Weights read_weights(const Source& source, const Variables& variables,
                     const Diagnostics& diagnostics) {
  if (is_dimacs(source)) return weights_of_formula(source, variables, diagnostics);
  // A hidden variable's weight is ignored, which is no fault.
  const Variables unprojected{variables.count, variables.names};
  const NameIndex names(unprojected);
  Scanner scanner(source);
  WeightLines lines(scanner);
  for (; scanner.skip_space(); scanner.skip_line()) {
    const Scanner start = scanner;
    const std::string_view first = scanner.word();
    const bool keyword = !(names.is_name(first) && one_number_follows(scanner));
    if (first[0] == '#') continue;
    if (keyword && equal_ignoring_case(first, "w")) {
      lines.read_w_line();
    } else if (keyword && equal_ignoring_case(first, "c")) {
      const std::string_view second = scanner.word();
      if (equal_ignoring_case(second, "weights") && !scanner.at_line_end() &&
          scanner.peek() <= '9') {
        lines.read_table_line();
      } else if (equal_ignoring_case(second, "p") &&
                 equal_ignoring_case(scanner.word(), "weight")) {
        lines.read_competition_line();
      }
    } else {
      scanner = start;
      read_plain_line(scanner, source.name(), names, lines);
    }
  }
  if (lines.empty()) {
    throw InputError(fmt::format(
        "{}: holds no weights; write lines \"c p weight LITERAL WEIGHT 0\"", source.name()));
  }
  return lines.resolve(variables, lines.has_negative_literal(), source, diagnostics);
}

}  // namespace tracekc
