#include <fmt/core.h>

#include <cmath>

#include "compiler/network/evidence.hpp"
#include "compiler/network/probability_text.hpp"
#include "compiler/network/read_network.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::test {
namespace {

const Network kTide{{{"moon", 2, {"new", "full"}}, {"tide", 3, {"<5", "5 to 7", ">=7.5"}}},
                    {{{0}, {0.25, 0.75}}, {{0, 1}, {0.5, 0.3, 0.2, 0, 0.1, 0.9}}}};

const std::string kTideVariables = R"(/* Tides */ network "a b" { property software = "x; y" ; }
variable moon { type discrete [ 2 ] { "new" "full" }; property position = (1, 2); }
variable tide { type discrete[3] { <5/* metres */, 5 to 7, >=7.5// spring
}; property from http://a; }
probability ( moon ) { table .25 7.5e-1; }
)";

Network network_in(const std::string& text) { return read_network(Source("f", text)); }

EvidenceRows evidence_in(const std::string& text, const std::string& name = "e") {
  return read_evidence(Source(name, text), StateIndex(kTide.variables));
}

TEST_CASE("every format and dialect gives the same network") {
  CHECK(network_in(kTideVariables +
                   "probability (tide | moon) { (full) 0, .1, .9; (new) .5, .3, .2; }") == kTide);
  CHECK(network_in(kTideVariables +
                   "probability (tide | moon) { default .5 .3 .2; (full) 0 .1 .9; }") == kTide);
  CHECK(network_in(kTideVariables + R"(probability ("tide" "moon") { table .5 0 .3 .1 .2 .9; })") ==
        kTide);
  CHECK(network_in(R"(% Tides
      net { size = (80 40); note = "50% \"sure\";"; }
      discrete node moon { label = ""; states = ("new" "full"); }
      node tide { states = ("<5" "5 to 7" ">=7.5"); }
      potential (moon |) { data = (0.25 0.75); }
      potential (tide | moon) { data = ((0.5 0.3 0.2) % new
        (0 0.1 0.9)); })") == kTide);
  CHECK(network_in(R"(<?xml version="1.0"?><!DOCTYPE BIF [ <!ELEMENT BIF ( NETWORK )*> ]>
      <BIF VERSION="0.3"><NETWORK>
      <VARIABLE><NAME> moon </NAME><OUTCOME>new</OUTCOME><OUTCOME>full</OUTCOME></VARIABLE>
      <DEFINITION><FOR>moon</FOR><TABLE>0.25 0.75</TABLE></DEFINITION>
      <VARIABLE><NAME>tide</NAME><OUTCOME>&lt;5</OUTCOME><OUTCOME>5 to 7</OUTCOME>
        <OUTCOME><![CDATA[>=7.5]]></OUTCOME></VARIABLE>
      <DEFINITION><FOR>tide</FOR><GIVEN>moon</GIVEN>
        <TABLE><!-- new -->0.5 0.3 0.2<!-- full -->0 0.1 0.9</TABLE></DEFINITION>
      </NETWORK></BIF>)") == kTide);
  CHECK(network_in("# tides\nBAYES 2\n2 3\n2\n1 0\n2 0 1 # tide\n2 .25 .75\n6 .5 .3 .2 0 .1 .9")
            .factors == kTide.factors);
}

TEST_CASE("a network is recognised by its first word") {
  CHECK(is_network(Source("f", "/* a */ % b\nnet{}")));
  CHECK(!is_network(Source("f", "networks {}")));
  CHECK(!is_network(Source("f", "p cnf 1 0")));
}

TEST_CASE("rows that do not sum to 1 are kept, with one warning") {
  std::vector<std::string> warnings;
  const Network network = read_network(
      Source("f", kTideVariables + "probability (tide | moon) { default 1 2 3; }"),
      Diagnostics([&](Severity, const std::string& text) { warnings.push_back(text); }));
  CHECK(network.factors[1].values == std::vector<double>{1, 2, 3, 1, 2, 3});
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], ContainsSubstring(R"(f:6: a row of "tide" sums to 6)"));
}

TEST_CASE("a faulty network is refused with the line and the cause") {
  const std::string tide = kTideVariables + "probability (tide | moon) {\n";
  std::string wide = "network n {}\n";
  std::string family = "v0";
  for (int i = 0; i < 80; ++i) {
    wide += "variable v" + std::to_string(i) + " { type discrete [2] {a, b}; }";
    if (i > 0) family += ", v" + std::to_string(i);
  }
  const std::vector<std::pair<std::string, std::string>> cases = {
      {kTideVariables, R"(f:3: variable "tide" has no table)"},
      {tide + "(new) 1 0 0; }", "f:6: the table of \"tide\" has no row \"(full)\""},
      {tide + "(new) 1 0 0; (new) 1 0 0; }", "f:7: the row \"(new)\" is given twice"},
      {tide + "(ful) 1 0 0; }", R"(did you mean "full")"},
      {tide + "(new) 1 0; }", "f:7: this row has 2 entries"},
      {tide + "default 1 -1 1; }", "f:7: the entry -1 is negative"},
      {tide + "default 1 nan 1; }", "is not a finite number"},
      {tide + "default 1 1e-999 1; }", "outside the range"},
      {tide + "default 1 0 0", "found the end of the file"},
      {kTideVariables + "probability (tide | mood) {}", R"(f:6: there is no variable "mood")"},
      {wide + "probability (" + family + ") { default 1 0; }", "1.21e+24 entries"},
      {R"(node a { states = ("x"); } node b { states = ("x"); }
          potential (a | b) { data = (1); } potential (b | a) { data = (1); })",
       "closes a cycle"},
      {"net {} decision d {}", "decision nodes are not supported"},
      {"<BIF>\n<NETWORK></BIF>", "f:2: not well-formed XML"},
      {"MARKOV 1 2 1 1 0\n3 1 1 1", "f:2: the table of factor 0 is said to have 3"},
      {"MARKOV 1 2 1 1 1", "a variable, numbered from 0"},
      {"MARKOV 2 2 2 1 2 0 0", "names variable 0 twice"},
      {"MARKOV 1 2 4000000000", "found the end of the file"},
      {"MARKOV 1 2 0 7", "expected the end of the file"},
  };
  for (const auto& [text, message] : cases)
    CHECK_THROWS_WITH(network_in(text), ContainsSubstring(message));
}

TEST_CASE("evidence is read as pairs, as UAI numbers and as a table") {
  const Evidence both = {{0, 1}, {1, 2}};
  for (const char* const text :
       {"moon = full, tide=>=7.5", "# seen\nmoon=full\n\"tide\"=\">=7.5\"\n", "2 0 1 1 2",
        "1\n2 0 1 1 2"}) {
    CHECK(evidence_in(text).rows == std::vector<Evidence>{both});
    CHECK(!evidence_in(text).is_batch);
  }
  CHECK(evidence_in("2\n1 0\n0 0").rows == std::vector<Evidence>{{{1, 0}, {0, 0}}});
  CHECK(evidence_in("2\n1 0 1\n0").rows == std::vector<Evidence>{{{0, 1}}, {}});
  for (const char* const text : {"moon,tide\nfull,>=7.5\n,\n\n?,5 to 7",
                                 "sep=;\n;\"moon\";tide\n0;full; \">=7.5\" \n1;;NA\n2;;5 to 7\n"}) {
    CHECK(evidence_in(text).rows == std::vector<Evidence>{both, {}, {{1, 1}}});
  }
  CHECK_THROWS_WITH(evidence_in("moon=new,moon=full"), ContainsSubstring("observed both as"));
  CHECK_THROWS_WITH(evidence_in("moon,tid\n"),
                    ContainsSubstring(R"(e:1: there is no variable "tid"; did you mean "tide")"));
  CHECK_THROWS_WITH(evidence_in("moon,tide\nnew\n"),
                    ContainsSubstring("e:2: this row has 1 cells"));
  CHECK_THROWS_WITH(evidence_in("1 1 3"), ContainsSubstring("no state 3"));
  CHECK_THROWS_WITH(evidence_in("3 1 1"), ContainsSubstring("fits neither"));
}

TEST_CASE("constraints are read as text and as DIMACS with names") {
  const auto read = [](const char* text) {
    return read_constraints(Source("c", text), StateIndex(kTide.variables));
  };
  const std::vector<StateClause> clauses = {{{0, 0, true}, {1, 2, false}}, {{1, 0, false}}};
  CHECK(read("(moon=new | tide!=>=7.5) & !tide=<5") == clauses);
  CHECK(read("c 1 moon=new\nc 2 tide=>=7.5\nc 3 tide=<5\np cnf 3 2\n1 -2 0\n-3 0\n") == clauses);
  CHECK_THROWS_WITH(read("(moon=new & tide=<5) | moon=full"), ContainsSubstring("as a CNF"));
  CHECK_THROWS_WITH(read("p cnf 1 1\n1 0"), ContainsSubstring("stands for no state"));
}

TEST_CASE("probabilities are written as printf writes them to 12 digits") {
  const auto text_of = [](double probability) {
    std::string text;
    Output out(text);
    write_probabilities({&probability, 1}, "", out);
    out.flush();
    return text;
  };
  for (int power = 0; power < 320; ++power) {
    for (const double digits : {0.0, 1.0, 0.5, 0.123456789012345, 0.99999999999999, 0.999999999}) {
      const double probability = digits * std::pow(10.0, -power);
      REQUIRE(text_of(probability) == fmt::format("{:.12g}", probability));
    }
  }
}

}  // namespace
}  // namespace tracekc::test
