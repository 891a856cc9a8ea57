#include <fmt/core.h>

#include <algorithm>

#include "compiler/network/read/declarations.hpp"
#include "compiler/network/read/formats.hpp"
#include "compiler/network/read/lexer.hpp"
#include "compiler/network/state_index.hpp"

namespace tracekc {
namespace {

class BifReader {
 public:
  explicit BifReader(const Source& source)
      : lexer_(source, {.punctuation = "{}()[],;|", .comment = "//"}), declarations_(source) {}

  Network read(const Diagnostics& diagnostics) && {
    while (!lexer_.at_end()) {
      const std::size_t line = lexer_.line();
      if (lexer_.accept("network")) {
        read_header();
      } else if (lexer_.accept("variable")) {
        read_variable(line);
      } else if (lexer_.accept("probability")) {
        read_probability(line);
      } else if (!lexer_.accept(";")) {
        lexer_.expected(R"("variable" or "probability")");
      }
    }
    return std::move(declarations_).finish(diagnostics);
  }

 private:
  /// Skips properties, and tells whether the block holds more.
  bool in_block() {
    while (lexer_.at("property") || lexer_.at(";")) lexer_.skip_statement();
    return !lexer_.accept("}");
  }

  void read_header() {
    while (!lexer_.accept("{")) lexer_.name("the network's name and \"{\"");
    if (in_block()) lexer_.expected(R"("property" or "}")");
  }

  /// `count` names up to `close`. Commas are optional, so words between two commas are one name
  /// only where there would be too many otherwise.
  const std::vector<std::string_view>& read_states(std::size_t count, std::string_view close) {
    const std::size_t line = lexer_.line();
    words_.clear();
    group_starts_.assign(1, 0);
    while (!lexer_.accept(close)) {
      words_.push_back(lexer_.name("a state"));
      if (lexer_.accept(",") && !lexer_.at(close)) group_starts_.push_back(words_.size());
    }
    if (words_.size() == count) return words_;
    if (words_.empty() || group_starts_.size() != count) {
      declarations_.fail(line, fmt::format("expected {} states, found {}", count, words_.size()));
    }
    group_starts_.push_back(words_.size());
    for (std::size_t i = 0; i < count; ++i) {
      const std::string_view last = words_[group_starts_[i + 1] - 1];
      words_[i] = {words_[group_starts_[i]].begin(), last.end()};
    }
    words_.resize(count);
    return words_;
  }

  void read_variable(std::size_t line) {
    const std::string_view name = lexer_.name("a variable's name");
    std::vector<std::string> states;
    lexer_.expect("{");
    while (in_block()) {
      if (!states.empty()) lexer_.expected(R"("property" or "}")");
      lexer_.expect("type");
      lexer_.expect("discrete");
      lexer_.expect("[");
      const std::size_t count = lexer_.count("the number of states", kMaxStates);
      lexer_.expect("]");
      lexer_.expect("{");
      for (const std::string_view state : read_states(count, "}")) states.emplace_back(state);
    }
    declarations_.add_variable(name, std::move(states), line);
  }

  const std::vector<double>& read_entries() {
    entries_.clear();
    while (!lexer_.accept(";")) {
      entries_.push_back(lexer_.entry());
      lexer_.accept(",");
    }
    return entries_;
  }

  const std::vector<double>& read_row(const DiscreteVariable& child) {
    const std::size_t line = lexer_.line();
    if (read_entries().size() != child.size) {
      declarations_.fail(line, fmt::format("this row has {} entries, but {} has {} states{}",
                                           entries_.size(), quoted(child.name), child.size,
                                           decimal_comma_hint(entries_, child.size)));
    }
    return entries_;
  }

  /// The number of the row whose parents' states follow.
  std::size_t read_row_label(std::span<const VariableId> parents) {
    const std::size_t line = lexer_.line();
    const std::vector<std::string_view>& states = read_states(parents.size(), ")");
    std::size_t row = 0;
    try {
      for (std::size_t i = 0; i < parents.size(); ++i) {
        const DiscreteVariable& parent = declarations_.network().variables[parents[i]];
        row = row * parent.size + state_named(parent, states[i]);
      }
    } catch (const InputError& error) {
      declarations_.fail(line, error.what());
    }
    return row;
  }

  /// Unlike every other format's, this table has the child vary slowest.
  void read_whole_table(Factor& factor, std::size_t line) {
    factor.values = read_entries();
    declarations_.check_size(factor, line);
    std::vector<VariableId> scope = factor.scope;
    std::rotate(factor.scope.begin(), factor.scope.end() - 1, factor.scope.end());
    factor = reordered(declarations_.network(), factor, std::move(scope));
  }

  [[nodiscard]] std::string row_label(std::span<const VariableId> parents, std::size_t row) const {
    std::string label;
    for (std::size_t i = parents.size(); i-- > 0;) {
      const DiscreteVariable& parent = declarations_.network().variables[parents[i]];
      label.insert(0, (i == 0 ? "" : ", ") + parent.states[row % parent.size]);
      row /= parent.size;
    }
    return quoted("(" + label + ")");
  }

  std::vector<std::string_view> read_family() {
    std::vector<std::string_view> family;
    lexer_.expect("(");
    while (!lexer_.accept(")")) {
      family.push_back(lexer_.name("a variable"));
      if (!lexer_.accept(",") && family.size() == 1) lexer_.accept("|");
    }
    return family;
  }

  void read_probability(std::size_t line) {
    const std::vector<VariableId> scope = declarations_.scope_of(read_family(), line);
    const DiscreteVariable& child = declarations_.network().variables[scope.back()];
    const std::span parents(scope.data(), scope.size() - 1);
    std::vector<bool> given(static_cast<std::size_t>(declarations_.network().table_size(parents)));
    Factor factor{scope, {}};
    // The rows wait in the order of the file: the table is made only once it is known to be whole.
    std::vector<std::size_t> rows;
    std::vector<double> row_entries;
    std::vector<double> default_row;
    lexer_.expect("{");
    while (in_block()) {
      const std::size_t row_line = lexer_.line();
      if (lexer_.accept("(")) {
        const std::size_t row = read_row_label(parents);
        if (given[row]) {
          declarations_.fail(row_line, fmt::format("the row {} is given twice; remove one",
                                                   row_label(parents, row)));
        }
        given[row] = true;
        rows.push_back(row);
        const std::vector<double>& entries = read_row(child);
        row_entries.insert(row_entries.end(), entries.begin(), entries.end());
      } else if (lexer_.accept("default")) {
        default_row = read_row(child);
      } else if (lexer_.accept("table")) {
        if (std::find(given.begin(), given.end(), true) != given.end()) {
          declarations_.fail(row_line, "this table repeats rows given before; remove one of them");
        }
        read_whole_table(factor, row_line);
        given.assign(given.size(), true);
      } else {
        lexer_.expected(R"(a row, "table", "default" or "}")");
      }
    }
    const auto missing =
        static_cast<std::size_t>(std::find(given.begin(), given.end(), false) - given.begin());
    if (missing < given.size() && default_row.empty()) {
      declarations_.fail(line, fmt::format("the table of {} has no row {}; add it, or a default",
                                           quoted(child.name), row_label(parents, missing)));
    }
    factor.values.resize(given.size() * child.size);
    for (std::size_t row = missing; row < given.size(); ++row) {
      if (!given[row]) std::ranges::copy(default_row, &factor.values[row * child.size]);
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      std::copy_n(&row_entries[i * child.size], child.size, &factor.values[rows[i] * child.size]);
    }
    declarations_.add_table(std::move(factor), line);
  }

  NetworkLexer lexer_;
  Declarations declarations_;
  std::vector<std::string_view> words_;
  std::vector<std::size_t> group_starts_;
  std::vector<double> entries_;
};

}  // namespace

Network read_bif(const Source& source, const Diagnostics& diagnostics) {
  return BifReader(source).read(diagnostics);
}

}  // namespace tracekc
