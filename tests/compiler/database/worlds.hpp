#pragma once

#include <gmpxx.h>

#include <array>
#include <map>
#include <string>
#include <vector>

#include "compiler/database/database.hpp"
#include "tests/support/truth.hpp"

// Random databases and queries, and their probabilities by the possible worlds. Nothing here goes
// through the query parser or the joins.

namespace tracekc::test {

/// The values are the digits from 0 up to this, and the variables are x, y, z and the head's a, b.
inline constexpr char kLastValue = '2';

/// A relation's one-letter name, and then a character for each value or argument: "S01", "Sx1".
using Fact = std::string;

struct SmallDatabase {
  std::map<char, std::size_t> arities;
  std::string certain;
  std::map<Fact, mpq_class> facts;

  [[nodiscard]] db::Database load() const {
    db::Database database;
    for (const auto& [name, arity] : arities) {
      const bool sure = certain.find(name) != std::string::npos;
      std::string text;
      for (std::size_t at = 0; at < arity; ++at) text += "column,";
      text += sure ? "\n" : "p\n";
      for (const auto& [fact, chance] : facts) {
        if (fact[0] != name) continue;
        for (const char value : fact.substr(1)) text += {value, ','};
        text += sure ? "\n" : chance.get_str() + '\n';
      }
      database.read_table(std::string(1, name), Source("table", text));
    }
    return database;
  }
};

struct SmallQuery {
  /// ',' for a conjunction of `atoms`; otherwise '&', '|' or '!' over `operands`.
  char op = ',';
  std::vector<Fact> atoms = {};
  std::vector<SmallQuery> operands = {};

  [[nodiscard]] std::string text() const {
    std::string result = op == '!' ? "!(" : "(";
    for (const Fact& atom : atoms) {
      result += {atom[0], '('};
      for (const char argument : atom.substr(1)) result += {argument, ','};
      if (result.back() == ',') result.pop_back();
      result += "),";
    }
    for (const SmallQuery& operand : operands) result += operand.text() + op;
    result.back() = ')';
    return result;
  }
};

/// The worlds of a database are the numbers with a bit for each of its facts.
class Worlds {
 public:
  explicit Worlds(const SmallDatabase& database) {
    for (const auto& [fact, chance] : database.facts) {
      const std::size_t known = weights_.size();
      bits_[fact] = chance == 1 ? 0 : known;
      for (std::size_t world = 0; chance != 1 && world < known; ++world) {
        weights_.emplace_back(weights_[world] * chance);
        weights_[world] *= 1 - chance;
      }
    }
  }

  /// `head` has the values of a and b.
  [[nodiscard]] mpq_class probability(const SmallQuery& query, const std::string& head) const {
    const std::vector<bool> holds = truth(query, head);
    mpq_class sum = 0;
    for (std::size_t world = 0; world < weights_.size(); ++world) {
      if (holds[world]) sum += weights_[world];
    }
    return sum;
  }

 private:
  [[nodiscard]] std::vector<bool> truth(const SmallQuery& query, const std::string& head) const {
    std::vector<bool> holds(weights_.size(), query.op == '&');
    for (const SmallQuery& operand : query.operands) {
      const std::vector<bool> own = truth(operand, head);
      for (std::size_t at = 0; at < holds.size(); ++at) {
        if (own[at] == (query.op == '|')) holds[at] = query.op != '&';
      }
    }
    if (query.op != ',') return holds;
    for (char x = '0'; x <= kLastValue; ++x) {
      for (char y = '0'; y <= kLastValue; ++y) {
        for (char z = '0'; z <= kLastValue; ++z) {
          mark(query.atoms, std::string{x, y, z} + head, holds);
        }
      }
    }
    return holds;
  }

  void mark(const std::vector<Fact>& atoms, const std::string& values,
            std::vector<bool>& holds) const {
    std::size_t needed = 0;
    for (Fact fact : atoms) {
      for (char& argument : fact) {
        const std::size_t variable = std::string_view("xyzab").find(argument);
        if (variable != std::string::npos) argument = values[variable];
      }
      const auto found = bits_.find(fact);
      if (found == bits_.end()) return;
      needed |= found->second;
    }
    for (std::size_t world = needed; world < holds.size(); world = (world + 1) | needed) {
      holds[world] = true;
    }
  }

  std::map<Fact, std::size_t> bits_;
  std::vector<mpq_class> weights_ = {1};
};

template <class List>
auto pick(Random& random, const List& list) {
  return list[random() % list.size()];
}

/// With `extreme`, probabilities are within 1e-25 of 0 or 1, where sums cancel.
inline SmallDatabase random_database(Random& random, const std::map<char, std::size_t>& arities,
                                     bool extreme) {
  SmallDatabase database{arities, "", {}};
  std::string names;
  for (const auto& [name, arity] : arities) {
    names += name;
    if (arity > 0 && between(random, 0, 5) == 0) database.certain += name;
  }
  const mpq_class tiny("1/10000000000000000000000000");
  for (std::size_t draw = 0, uncertain = 0; draw < 40; ++draw) {
    Fact fact(1, pick(random, names));
    while (fact.size() <= arities.at(fact[0])) fact += pick(random, std::string_view("0001112"));
    mpq_class chance = mpq_class(between(random, 0, 10)) / 10;
    if (extreme) chance = between(random, 0, 3) == 0 ? mpq_class(1 - chance * tiny) : chance * tiny;
    if (database.certain.find(fact[0]) != std::string::npos) chance = 1;
    if (chance != 1 ? uncertain == 10 : draw >= 20) continue;
    if (database.facts.emplace(fact, chance).second && chance != 1) ++uncertain;
  }
  return database;
}

/// Each argument is one of the characters of `arguments`.
inline SmallQuery random_query(Random& random, const std::map<char, std::size_t>& arities,
                               std::string_view arguments, int depth) {
  SmallQuery query{depth == 0 ? ',' : pick(random, std::string_view(",&&||!"))};
  const std::uint32_t count = query.op == '!' ? 1 : between(random, query.op == ',' ? 1 : 2, 3);
  for (std::uint32_t made = 0; made < count; ++made) {
    if (query.op != ',') {
      query.operands.push_back(random_query(random, arities, arguments, depth - 1));
      continue;
    }
    const auto relation = std::next(arities.begin(), static_cast<int>(random() % arities.size()));
    Fact& atom = query.atoms.emplace_back(1, relation->first);
    while (atom.size() <= relation->second) atom += pick(random, arguments);
  }
  return query;
}

}  // namespace tracekc::test
