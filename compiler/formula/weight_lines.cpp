#include "compiler/formula/weight_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "circuit/base/reading.hpp"

namespace tracekc {
namespace {

/// Reads the 0 that may end a line of weights, and sees that nothing follows.
void end_list_line(Scanner& scanner) {
  if (scanner.at_line_end()) return;
  Scanner ahead = scanner;
  if (ahead.word() != "0") scanner.expected("0 at the end of the line");
  scanner = ahead;
  if (!scanner.at_line_end()) scanner.expected("the end of the line");
}

}  // namespace

void WeightLines::read_competition_line() {
  const std::int64_t literal = scanner_->integer("a literal");
  add(literal, scanner_->rational("a weight"));
  if (scanner_->at_end()) {
    scanner_->fail("the file ends in a weight, so it may be cut short; end the line with 0");
  }
  end_list_line(*scanner_);
}

void WeightLines::read_w_line() {
  const std::int64_t literal = scanner_->integer("a variable");
  add(Dialect::W, literal, scanner_->rational("a weight"));
  end_list_line(*scanner_);
}

void WeightLines::read_table_line() {
  while (!scanner_->at_line_end()) {
    const auto index = static_cast<std::int64_t>(entries_.size());
    add(Dialect::Table, (index / 2 + 1) * (index % 2 == 0 ? 1 : -1),
        scanner_->rational("a weight"));
  }
}

void WeightLines::add(std::int64_t literal, mpq_class weight) {
  add(Dialect::Competition, literal, std::move(weight));
}

void WeightLines::add(Dialect dialect, std::int64_t literal, mpq_class weight) {
  if (literal == 0) scanner_->fail("a weight is given to 0, which is no literal");
  if (!entries_.empty() && dialect != dialect_) {
    scanner_->fail(
        fmt::format("this weight is in another notation than that on line {}; keep to one",
                    entries_.front().line));
  }
  dialect_ = dialect;
  ends_file_ = scanner_->at_end();
  entries_.push_back({literal, std::move(weight), scanner_->line()});
}

bool WeightLines::has_negative_literal() const {
  return std::ranges::any_of(entries_, [](const Entry& entry) { return entry.literal < 0; });
}

std::map<Var, WeightLines::EntryPair> WeightLines::by_variable(Var count,
                                                               const std::string& file) const {
  if (dialect_ == Dialect::Table && entries_.size() != 2 * std::size_t{count}) {
    throw InputError(file, entries_.back().line,
                     fmt::format("\"c weights\" gives {} numbers, but {} variables need two each",
                                 entries_.size(), count));
  }
  std::map<Var, EntryPair> pairs;
  for (const Entry& entry : entries_) {
    if (std::abs(entry.literal) > count) {
      throw InputError(file, entry.line,
                       fmt::format("literal {} has a weight, but there are only {} variables",
                                   entry.literal, count));
    }
    EntryPair& pair = pairs.try_emplace(pairs.end(), Lit::from_dimacs(entry.literal).var())->second;
    const Entry*& slot = entry.literal > 0 ? pair.first : pair.second;
    if (slot != nullptr && slot->weight != entry.weight) {
      throw InputError(file, entry.line,
                       fmt::format("literal {} has another weight on line {}; keep one of them",
                                   entry.literal, slot->line));
    }
    slot = &entry;
  }
  return pairs;
}

WeightPair WeightLines::cachet_pair(EntryPair entries, const std::string& file) {
  if (entries.second != nullptr) {
    throw InputError(file, entries.second->line,
                     "under \"p cnf\" a \"w\" line takes a variable, not a negative literal; write "
                     "\"c p weight LITERAL WEIGHT 0\", or \"p wcnf\" as the header");
  }
  if (entries.first->weight == -1) return {};
  if (entries.first->weight < 0 || entries.first->weight > 1) {
    throw InputError(file, entries.first->line,
                     "a \"w\" line takes a probability, or -1 for no weight; for other weights "
                     "write \"c p weight LITERAL WEIGHT 0\"");
  }
  return completed_pair(entries, file);
}

WeightPair WeightLines::completed_pair(EntryPair entries, const std::string& file) {
  const Entry& given = entries.first != nullptr ? *entries.first : *entries.second;
  if (given.weight < 0 || given.weight > 1) {
    throw InputError(file, given.line,
                     fmt::format("the weight of literal {} is no probability, so that of {} does "
                                 "not follow from it; give both",
                                 given.literal, -given.literal));
  }
  if (given.literal > 0) return {given.weight, 1 - given.weight};
  return {1 - given.weight, given.weight};
}

Weights WeightLines::resolve(const Variables& variables, bool w_is_literal, const Source& source,
                             const Diagnostics& diagnostics) const {
  const std::string& file = source.name();
  if (ends_file_) warn_of_open_end(source, diagnostics);
  const bool cachet = dialect_ == Dialect::W && !w_is_literal;
  Weights weights;
  if (cachet) weights.unlisted = {mpq_class(1, 2), mpq_class(1, 2)};
  std::size_t hidden = 0;
  std::size_t completed = 0;
  for (const auto& [variable, entries] : by_variable(variables.count, file)) {
    if (!variables.in_scope(variable)) {
      ++hidden;
      continue;
    }
    WeightPair& pair = weights.listed.try_emplace(weights.listed.end(), variable)->second;
    const auto [positive, negative] = entries;
    if (cachet) {
      pair = cachet_pair(entries, file);
    } else if (dialect_ == Dialect::Competition && (positive == nullptr || negative == nullptr)) {
      pair = completed_pair(entries, file);
      ++completed;
    } else {
      if (positive != nullptr) pair.positive = positive->weight;
      if (negative != nullptr) pair.negative = negative->weight;
    }
  }
  if (completed > 0) {
    diagnostics.note(fmt::format(
        "{}: where only one literal has a weight W, the other gets 1 - W ({} of the variables)",
        file, completed));
  }
  if (hidden > 0) {
    diagnostics.note(fmt::format(
        "{}: weights outside the shown set are ignored ({} of the variables)", file, hidden));
  }
  return weights;
}

}  // namespace tracekc
