#include "tests/support/expressions.hpp"

#include <array>

#include "compiler/formula/expression_text.hpp"

namespace tracekc::test {
namespace {

struct Connective {
  const char* text;
  /// Bit 2a + b is its value on a and b.
  unsigned values;
};

constexpr std::array kConnectives = std::to_array<Connective>({{" & ", 0b1000},
                                                               {" | ", 0b1110},
                                                               {" and ", 0b1000},
                                                               {" or ", 0b1110},
                                                               {" ^ ", 0b0110},
                                                               {" <-> ", 0b1001},
                                                               {" -> ", 0b1011}});

}  // namespace

KnownExpression random_expression(Random& random, Var variables, std::uint32_t operators,
                                  bool monotone) {
  std::string text = "p expr\nvar";
  std::vector<KnownExpression> parts;
  for (Var variable = 1; variable <= variables; ++variable) {
    KnownExpression& part = parts.emplace_back();
    part.text = 'v' + std::to_string(variable);
    for (std::uint64_t row = 0; row >> variables == 0; ++row) {
      part.table.push_back(holds(Lit(variable, true), row));
    }
    text += ' ' + part.text;
  }
  // Taking unused parts first makes the last one depend on most of the others.
  std::vector<std::size_t> unused;
  const auto pick = [&] {
    std::size_t index = random() % (random() % 4 == 0 ? parts.size() : variables);
    if (!unused.empty() && random() % (unused.size() + 2) >= 2) {
      std::swap(unused[random() % unused.size()], unused.back());
      index = unused.back();
      unused.pop_back();
    }
    KnownExpression part = parts[index];
    if (!monotone && random() % 3 == 0) {
      part.text = '!' + part.text;
      part.table.flip();
    }
    return part;
  };
  for (std::uint32_t index = 0; index < operators; ++index) {
    const Connective connective = kConnectives[random() % (monotone ? 4 : kConnectives.size())];
    KnownExpression part = pick();
    const KnownExpression other = pick();
    for (std::size_t row = 0; row < part.table.size(); ++row) {
      part.table[row] =
          (connective.values >> ((part.table[row] ? 2U : 0U) + (other.table[row] ? 1U : 0U)) &
           1U) != 0;
    }
    const std::string name = 'd' + std::to_string(index);
    text += "\nlet " + name + " = " + part.text + connective.text + other.text;
    part.text = name;
    unused.push_back(parts.size());
    parts.push_back(std::move(part));
  }
  return {text + '\n' + parts.back().text + '\n', parts.back().table};
}

Expression expression_of(const std::string& text) { return read_expression(Source("in", text)); }

std::string text_of(const Expression& expression) {
  std::string text;
  Output out(text);
  write_expression(expression, out);
  out.flush();
  return text;
}

}  // namespace tracekc::test
