#include "compiler/formula/dimacs.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/truth.hpp"

namespace tracekc {
namespace {

struct ReadCnf : Cnf {
  std::string notes;

  explicit ReadCnf(const std::string& text, const DimacsOptions& options = {}) {
    const Diagnostics sink([&](Severity, const std::string& note) { notes += note + '\n'; });
    static_cast<Cnf&>(*this) = std::get<Cnf>(read_dimacs(Source("in", text), sink, options));
  }
};

/// Positive and negative weights of the variables 1 to 3, in turn.
std::string listing(const Weights& weights) {
  std::string text;
  for (std::uint32_t code = 2; code < 8; ++code) {
    text += weights.of(Lit::from_code(code)).get_str() + (code < 7 ? " " : "");
  }
  return text;
}

using Names = std::map<Var, std::string>;

}  // namespace

TEST_CASE("clauses end at 0, however the file is laid out") {
  const std::string text =
      GENERATE("p cnf 3 2\n1 -2 0\n3 0\n", "c x\n\nP  CNF\t3 2 \r\n+1\r\nc y\r\n-2 0 3 0",
               "p cnf 3 2\n1 -2 0 c why\n3\n", "p cnf 3 2\n 1 -2 0\n3 0\n%\n0\n",
               "comment\np cnf 3 2\n1 -2 0\n3 0\n\x1a");
  CHECK(is_dimacs(Source("in", text)));
  const ReadCnf read(text);
  CHECK(read.clauses == test::cnf_of(3, {{1, -2}, {3}}).clauses);
  CHECK(read.variables == Variables{3});
  CHECK(read.notes.empty());
}

TEST_CASE("other text is not taken for DIMACS") {
  for (const char* text : {"", "c only\n", "nnf 1 0 0\nA 0\n", "p and q\n", "1 2 0\n"}) {
    CHECK(!is_dimacs(Source("in", text)));
  }
}

TEST_CASE("a wrong number of clauses gives a warning") {
  CHECK(ReadCnf("p cnf 2 1\n1 0\n2 0\n").clauses.size() == 2);
  CHECK_THAT(ReadCnf("p cnf 2 999999999999\n1 0\n").notes, ContainsSubstring("but there are 1"));
  CHECK_THAT(ReadCnf("p cnf 2 1\n1 0\n0\n").notes, ContainsSubstring("line 3 is an empty one"));
}

TEST_CASE("each notation for weights has its own defaults") {
  const auto [text, wanted] = GENERATE(table<std::string, std::string>({
      {"c p weight 1 2 0\nc p weight -1 -1/3 0\np cnf 3 0\nc p weight -2 2.5e-1 0\n",
       "2 -1/3 3/4 1/4 1 1"},
      {"p cnf 3 0\nw\t1\t0.3\nw 2 -1\n", "3/10 7/10 1 1 1/2 1/2"},
      {"p wcnf 3 0\nw 1 0.3 0\nw -2 5\n", "3/10 1 1 5 1 1"},
      {"c weights 1 2 3 4\nc weights .5 0\np cnf 3 0\n", "1 2 3 4 1/2 0"},
      {"c t wmc\nc weights are absent\np cnf 3 0\n", "1 1 1 1 1 1"},
      {"p cnf 3 0\nc p show 2 0\nc p weight 1 7 0\nc p weight 2 0 0\n", "1 1 0 1 1 1"},
  }));
  CHECK(listing(ReadCnf(text).variables.weights.value()) == wanted);
}

TEST_CASE("shown variables add up, and can be ignored") {
  const std::string text =
      "c ind 4 1 0\nc ind is short for independent\np pcnf 5 0 3\nvp 1 0\nc p show 3\n"
      "c p weight 2 0.25 0\n";
  const ReadCnf projected(text);
  CHECK(projected.variables.shown == std::vector<Var>{1, 3, 4});
  CHECK_THAT(projected.notes, ContainsSubstring("projected onto the 3 shown"));
  CHECK_THAT(projected.notes, ContainsSubstring("outside the shown set are ignored"));
  const ReadCnf whole(text, {.project = false});
  CHECK(!whole.variables.shown);
  CHECK(listing(*whole.variables.weights) == "1 1 1/4 3/4 1 1");
  CHECK_THAT(whole.notes, ContainsSubstring("1 - W"));
  CHECK(ReadCnf("p cnf 2 0\nc p show 0\n").variables.shown == std::vector<Var>{});
}

TEST_CASE("names are told from prose") {
  const auto names = [](const std::string& text) {
    return ReadCnf(text + "p cnf 300 0\n").variables.names;
  };
  CHECK(names("c 12 Air  conditioning \nc 3$ helper\n") ==
        Names{{12, "Air  conditioning"}, {3, "helper"}});
  CHECK(
      names("c 200 BN nodes, expanded to 200 nodes\nc 48\nc 301 Far\nc 21--23) (1992)\n").empty());
  CHECK(names("c 300 variables\nc 0 clauses\nc 99999999999999999999 x\n").empty());
  CHECK(names("c 3 variables\nc 1 A\nc 2 nodes\nc 3 C\n") ==
        Names{{1, "A"}, {2, "nodes"}, {3, "C"}});
}

TEST_CASE("a fault in a formula is named with its line") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"p cnf 2 1\n\n1 -3 0\n", "in:3: literal -3 is beyond the 2 variables in the header"},
      {"p cnf 2 3\n1 0\n2\n\n", "in:3: clause 2 of 3 does not end with 0"},
      {"p cnf 2 1\n1 2.0 0\n", "in:2: expected a literal, found \"2.0\""},
      {"1 2 0\n", "in:1: a clause comes before the header"},
      {"c nothing\n", "has no \"p cnf"},
      {"p cnf 2000000000 1\n", "in:1: 2000000000 variables are beyond the limit of 50000000"},
      {"p cnf -1 0\n", "negative"},
      {"p cnf 2\n", "in:1: expected the number of clauses"},
      {"p edge 2 1\n", "in:1: expected cnf or dnf"},
      {"p cnf 1 0\np cnf 1 0\n", "in:2: a second header"},
      {"p wcnf 2 1 10\n10 1 0\n", "in:1: this is a MaxSAT file"},
      {"p wcnf 2 1\n1 2 0\n", "MaxSAT"},
      {"h 1 2 0\n", "MaxSAT"},
      {"p cnf 2 0\na 1 0\n", "in:2: this is a quantified formula"},
      {"p cnf 2 1\nx1 2 0\n", "in:2: XOR clauses"},
      {"p cnf 2 0\nc p weight 1 2 0\n", "in:2: the weight of literal 1 is no probability"},
      {"p cnf 2 0\nc p weight 1 0,5 0\n", "in:2: \"0,5\" is not a number"},
      {"p cnf 2 0\nc p weight 1 0.1", "in:2: the file ends in a weight"},
      {"p cnf 2 0\nc p weight 1 0 5\n", "in:2: expected 0 at the end"},
      {"c p weight 3 1 0\np cnf 2 0\n", "in:1: literal 3 has a weight, but"},
      {"p cnf 2 0\nc p weight 1 1 0\nc p weight 1 0 0\n", "in:3: literal 1 has another weight"},
      {"p cnf 2 0\nw 1 1\nc p weight 2 1 0\n", "in:3: this weight is in another notation"},
      {"p cnf 2 0\nw -1 0.5\n", "in:2: under \"p cnf\" a \"w\" line takes a variable"},
      {"p cnf 2 0\nw 1 3\n", "in:2: a \"w\" line takes a probability"},
      {"p cnf 2 0\nc weights 1 2 3\n", "in:2: \"c weights\" gives 3 numbers"},
      {"c ind 4294967297 0\np cnf 2 0\n", "in:1: variable 4294967297 is shown"},
      {"p cnf 20 0\nc p show 1", "in:2: the file ends in the shown set"},
  }));
  CHECK_THROWS_WITH(read_dimacs(Source("in", text)), ContainsSubstring(message));
}

TEST_CASE("what is written reads back") {
  test::Random random(1);
  Cnf cnf = test::random_cnf(random, 9, 30, 0, 4);
  cnf.variables.names = {{2, "Wet grass"}, {9, "Größe"}};
  cnf.variables.shown = {1, 2, 3, 8};
  cnf.variables.weights = Weights{{{1, {mpq_class(-1, 3), 0}}}, {mpq_class(1, 4), 2}};
  std::string text;
  Output out(text);
  write_dimacs(cnf, out);
  out.flush();
  const ReadCnf copy(text);
  CHECK(copy.clauses == cnf.clauses);
  CHECK(copy.variables.names == cnf.variables.names);
  CHECK(copy.variables.shown == cnf.variables.shown);
  CHECK(listing(*copy.variables.weights) == "-1/3 0 1/4 2 1/4 2");

  text.clear();
  write_dimacs(Dnf{{9}, cnf.clauses}, out);
  out.flush();
  CHECK(std::get<Dnf>(read_dimacs(Source("in", text))).terms == cnf.clauses);
}

TEST_CASE("a file of weights may have any notation, or names") {
  const Variables variables{3, {{1, "Wet grass"}, {2, "c"}}};
  const auto [text, wanted] = GENERATE(table<std::string, std::string>({
      {"c note\nc p weight 1 0.25 0\n", "1/4 3/4 1 1 1 1"},
      {"p cnf 3 1\nw 1 0.25\n1 2 0\n", "1/4 3/4 1/2 1/2 1/2 1/2"},
      {"w 1 3\nw -1 4\n", "3 4 1 1 1 1"},
      {"# note\nWet grass 2\n-Wet grass\t3\nc 0.25\n-3 0 0\n", "2 3 1/4 3/4 1 0"},
      {"c weights 1 2 3 4 5 6\n", "1 2 3 4 5 6"},
  }));
  CHECK(listing(read_weights(Source("in", text), variables)) == wanted);
}

TEST_CASE("a file of weights that does not fit is refused") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"c nothing\n", "holds no weights"},
      {"p cnf 1 0\n", "has no weights"},
      {"p cnf 4 0\nw 4 1\n", "variable 4 has a weight, but there are only 3"},
      {"1 0.5\nRian 0.5\n", "in:2: no variable is named \"Rian\""},
      {"Rain,0.5\n", "in:1: expected a literal, a space and a weight"},
  }));
  CHECK_THROWS_WITH(read_weights(Source("in", text), {3, {{1, "Rain"}}}),
                    ContainsSubstring(message));
}

}  // namespace tracekc
