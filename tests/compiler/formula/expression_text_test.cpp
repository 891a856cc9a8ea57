#include "compiler/dldd/compile.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/expressions.hpp"

namespace tracekc::test {
namespace {

TruthTable table_of_text(const std::string& formula) {
  return truth_table(compile_dldd(expression_of("var a b c\n" + formula)));
}

}  // namespace

TEST_CASE("operators bind in the order not, and, xor, or, implies, equiv") {
  const std::vector<std::pair<std::string, std::string>> same = {
      {"!a & b", "(!a) & b"},
      {"a ^ b & c", "a ^ (b & c)"},
      {"a | b ^ c", "a | (b ^ c)"},
      {"a | b -> c", "!(a | b) | c"},
      {"a -> b -> c", "!a | !b | c"},
      {"a <-> b -> c", "a <-> (!b | c)"},
      {"NOT a and b or c", "((~a) && b) || c"},
      {"not(a) xor true", "a"},
      {"a equiv b <=> c", "a ^ b ^ c"},
      {"a # one\n & (b\n | c)", "a & (b | c)"},
      {"let d = a\n(d => \"b\")", "a implies b"}};
  for (const auto& [left, right] : same) {
    INFO(left);
    CHECK(table_of_text(left) == table_of_text(right));
  }
}

TEST_CASE("a written expression reads back with its function, names and weights") {
  Random random(3);
  for (int round = 0; round < 200; ++round) {
    const auto known = random_expression(random, 8, between(random, 0, 60));
    const Variables variables{
        .count = 8,
        .names = {{1, "R(1,a)"},
                  {2, "and"},
                  {3, "a \"b\" \\ #\n"},
                  {4, "g1"},
                  {5, "7"},
                  {6, "é"},
                  {7, "p"},
                  {8, "S(x y)"}},
        .weights = Weights{{{2, {mpq_class(1, 3), mpq_class(2, 3)}}, {3, {-2, 3}}}, {5, 7}}};
    const Expression copy =
        expression_of(text_of(expression_of(known.text).with_variables(variables)));
    REQUIRE(copy.variables() == variables);
    REQUIRE(truth_table(compile_dldd(copy)) == known.table);
  }
  const Variables clashing{.count = 3, .names = {{1, "x2"}, {3, "x2"}}};
  CHECK(expression_of(text_of(expression_of("a & b | c").with_variables(clashing)))
            .variables()
            .count == 3);
}

TEST_CASE("a faulty expression is refused with its line and cause") {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"p expr\n", "in:1: there is no formula"},
      {"p expr 3\na", "in:1: expected nothing more"},
      {"a &\n", "in:1: expected a name"},
      {"\n(a |\nb", "in:3: expected an operator, or \")\" for the \"(\" of line 2"},
      {"a)", "closes nothing"},
      {"a b", "expected an operator or the end of the line"},
      {"a\nb", "in:2: a second formula"},
      {"var a\na & b", "in:2: \"b\" is neither"},
      {"var a a\na", "already in use"},
      {"let d = e\nlet e = a\nd", "in:2: \"e\" is already in use"},
      {"let d = d | a\nd", "its own definition"},
      {"let d a", "expected \"=\""},
      {"weight a 2\na", "from 0 to 1"},
      {"weight a\na", "expected a weight"},
      {"weight a 1 1 1\na", "at most two"},
      {"weight a 1/0\na", "in:1:"},
      {"weight a 1\nweight a 0\na", "in:2: \"a\" has a weight already"},
      {"let d = a\nweight d 1\nd", "a definition has no weight"},
      {"a & 3", "double quotes"},
      {"\"a\n\"", "not closed"},
      {"\"\\q\"", "escapes"}};
  for (const auto& [text, cause] : faults) {
    CHECK_THROWS_WITH(expression_of(text), ContainsSubstring(cause));
  }
}

}  // namespace tracekc::test
