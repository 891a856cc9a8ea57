#include "query/weight_sets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>

#include "circuit/base/csv.hpp"
#include "circuit/base/names.hpp"
#include "circuit/base/rational.hpp"
#include "circuit/base/real.hpp"
#include "circuit/base/scanner.hpp"
#include "query/batch.hpp"
#include "query/detail/npy.hpp"
#include "query/detail/setting.hpp"

// The helpers here throw InputErrors with the cause, and the two readers add the place.

namespace tracekc {
namespace {

/// Gathers rows, and adds a column 1 - w for each literal whose opposite has none.
class SetCollector {
 public:
  SetCollector(const Variables& variables, std::vector<Lit> columns) : width_(columns.size()) {
    detail::require_distinct(variables, columns);
    const detail::Assumed given(variables, columns);
    for (std::size_t column = 0; column < width_; ++column) {
      if (given.forbids(columns[column])) continue;
      lone_.push_back(column);
      columns.push_back(~columns[column]);
    }
    sets_.columns = std::move(columns);
  }

  void add(std::span<const double> row) {
    if (row.size() != width_) {
      throw InputError(fmt::format("expected {} weights, one for each column, but found {}", width_,
                                   row.size()));
    }
    sets_.numbers.insert(sets_.numbers.end(), row.begin(), row.end());
    for (const std::size_t column : lone_) {
      if (row[column] < 0 || row[column] > 1) {
        throw InputError(fmt::format(
            "the weight {} of literal {} is no probability; give literal {} a column too",
            row[column], sets_.columns[column].dimacs(), (~sets_.columns[column]).dimacs()));
      }
      sets_.numbers.push_back(1 - row[column]);
    }
    ++sets_.rows;
  }

  WeightSets finish() && { return std::move(sets_); }

 private:
  std::size_t width_;
  std::vector<std::size_t> lone_;
  WeightSets sets_;
};

bool fits_scope(const Variables& variables, std::size_t width) {
  return width == variables.scope_size() || width == 2 * std::size_t{variables.scope_size()};
}

std::vector<Lit> unnamed_columns(const Variables& variables, std::size_t width) {
  if (!fits_scope(variables, width)) {
    throw InputError(fmt::format(
        "a row has {} weights, but {} variables need {} (a probability each) or {} (x and -x in "
        "turn); for other columns, name their literals in a header or with --columns",
        width, variables.scope_size(), variables.scope_size(), 2 * variables.scope_size()));
  }
  std::vector<Lit> columns = all_literals(variables);
  if (width < columns.size()) std::erase_if(columns, std::not_fn(&Lit::positive));
  return columns;
}

WeightSets read_array(const Source& source, const Variables& variables,
                      const WeightSetOptions& options) {
  const auto [shape, numbers] = detail::read_npy(source);
  std::size_t row = 0;
  try {
    const bool pairs = shape.size() == 3 && shape[2] == 2;
    if ((shape.size() != 1 && shape.size() != 2 && !pairs) || shape.back() == 0 ||
        (pairs && !options.columns && shape[1] != variables.scope_size())) {
      throw InputError(fmt::format("the array's shape is not (sets, columns) or (sets, {}, 2)",
                                   variables.scope_size()));
    }
    const std::size_t width = pairs ? 2 * shape[1] : shape.back();
    SetCollector sets(variables,
                      options.columns ? *options.columns : unnamed_columns(variables, width));
    for (std::span<const double> rest = numbers; !rest.empty(); rest = rest.subspan(width)) {
      ++row;
      if (!std::ranges::all_of(rest.first(width), [](double w) { return std::isfinite(w); })) {
        throw InputError("a weight is infinite or NaN");
      }
      sets.add(rest.first(width));
    }
    return std::move(sets).finish();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}{}", source.name(),
                                 row == 0 ? "" : fmt::format("set {}: ", row), error.what()));
  }
}

/// Drops the empty fields at the end, and cuts a row of numbers at its spaces if it has no other
/// separator, as NumPy's savetxt writes it.
void tidy(std::vector<std::string>& fields) {
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  if (fields.size() != 1 || fields[0].find_first_not_of("0123456789+-./eE ") != std::string::npos) {
    return;
  }
  const std::string row = std::move(fields[0]);
  fields.clear();
  for (std::size_t start = 0; start < row.size();) {
    const std::size_t end = std::min(row.find(' ', start), row.size());
    if (end > start) fields.push_back(row.substr(start, end - start));
    start = end + 1;
  }
}

double parse_weight(std::string_view field) {
  double number = 0;
  const auto [stop, error] = std::from_chars(field.data(), field.data() + field.size(), number);
  const bool whole = error == std::errc() && stop == field.data() + field.size();
  if (whole && (number == 0 || std::isnormal(number))) return number;
  if (field.empty()) throw InputError("a weight is missing");
  std::string text(field);
  // Spreadsheets that separate by semicolons write decimal commas.
  if (const std::size_t comma = text.find(','); comma != std::string::npos) {
    if (text.size() - comma == 4 && !text.starts_with('0') && !text.starts_with("-0")) {
      throw InputError(fmt::format(
          "the comma in {} may mark thousands or decimals; use a decimal point and no comma",
          quoted(field)));
    }
    if (text.find('.') == std::string::npos) text[comma] = '.';
  }
  const Real exact(parse_rational(text));
  if (!exact.is_zero() && !std::isnormal(exact.to_double())) {
    throw InputError(fmt::format(
        "the weight {} is beyond the range of a double; `count --weights` takes any weight",
        quoted(field)));
  }
  return exact.to_double();
}

bool is_weight(std::string_view field) {
  try {
    static_cast<void>(parse_weight(field));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// The literals of the first row, if it is a header.
std::optional<std::vector<Lit>> header_of(std::span<const std::string> fields,
                                          const Variables& variables) {
  const NameIndex names(variables);
  std::vector<Lit> columns;
  try {
    for (const std::string_view field : fields) {
      if (field.empty()) throw InputError("a column has no heading; leave out any index column");
      columns.push_back(names.literal(field));
    }
  } catch (const InputError&) {
    const auto whole = [&](std::string_view field) {
      return field.find_first_of(".,/") == std::string_view::npos;
    };
    const auto numbers = std::ranges::count_if(fields, is_weight);
    const bool data = fits_scope(variables, fields.size())
                          ? numbers != 0
                          : numbers == std::ssize(fields) && !std::ranges::all_of(fields, whole);
    if (data) return std::nullopt;
    throw;
  }
  const bool repeats = detail::Assumed(variables, columns).literals().size() != columns.size();
  if (repeats && fits_scope(variables, fields.size()) && std::ranges::all_of(fields, is_weight)) {
    return std::nullopt;
  }
  return columns;
}

WeightSets read_table(const Source& source, const Variables& variables,
                      const WeightSetOptions& options) {
  CsvReader reader(source);
  std::optional<SetCollector> sets;
  if (options.columns) sets.emplace(variables, *options.columns);
  std::vector<double> row;
  for (std::vector<std::string> fields; reader.next(fields);) {
    tidy(fields);
    // A spreadsheet's #N/A is no comment.
    if (fields.empty() || fields[0] == "#" || fields[0].starts_with("# ")) continue;
    try {
      if (!sets) {
        const auto header = header_of(fields, variables);
        sets.emplace(variables, header ? *header : unnamed_columns(variables, fields.size()));
        if (header && fits_scope(variables, fields.size()) &&
            std::ranges::all_of(fields, is_weight)) {
          options.diagnostics.note(fmt::format(
              "{}:{}: this row is read as the columns' literals; if it holds weights, give "
              "--columns",
              source.name(), reader.line()));
        }
        if (header) continue;
      }
      row.clear();
      for (const std::string& field : fields) row.push_back(parse_weight(field));
      sets->add(row);
    } catch (const InputError& error) {
      throw InputError(source.name(), reader.line(), error.what());
    }
  }
  return sets ? std::move(*sets).finish() : WeightSets();
}

}  // namespace

WeightSets read_weight_sets(const Source& source, const Variables& variables,
                            const WeightSetOptions& options) {
  if (detail::is_npy(source)) return read_array(source, variables, options);
  return read_table(source, variables, options);
}

}  // namespace tracekc
