#include <algorithm>

#include "circuit/base/rational.hpp"
#include "compiler/formula/dimacs.hpp"

namespace tracekc {
namespace {

void write_weight_lines(const Variables& variables, const Weights& weights, Output& out) {
  const auto write_pair = [&](Var variable, const WeightPair& pair) {
    out << "c p weight " << variable << ' ' << rational_text(pair.positive) << " 0\n";
    out << "c p weight -" << variable << ' ' << rational_text(pair.negative) << " 0\n";
  };
  if (weights.unlisted == WeightPair()) {
    for (const auto& [variable, pair] : weights.listed) write_pair(variable, pair);
  } else {
    for (const Var variable : variables.scope()) write_pair(variable, weights.of(variable));
  }
}

void write_lists(std::string_view type, const Variables& variables, const LiteralLists& lists,
                 Output& out) {
  if (variables.shown || variables.weights) {
    out << "c t " << (variables.shown ? "p" : "") << (variables.weights ? "wmc\n" : "mc\n");
  }
  for (const auto& [variable, name] : variables.names) {
    std::string line = name;
    std::ranges::replace_if(
        line, [](char c) { return c == '\n' || c == '\r' || c == '\0'; }, ' ');
    out << "c " << variable << ' ' << line << '\n';
  }
  out << "p " << type << ' ' << variables.count << ' ' << lists.size() << '\n';
  if (variables.shown) {
    out << "c p show ";
    for (const Var variable : *variables.shown) out << variable << ' ';
    out << "0\n";
  }
  if (variables.weights) write_weight_lines(variables, *variables.weights, out);
  for (const auto list : lists) {
    for (const Lit literal : list) out << literal.dimacs() << ' ';
    out << "0\n";
  }
}

}  // namespace

void write_dimacs(const Cnf& cnf, Output& out) {
  write_lists("cnf", cnf.variables, cnf.clauses, out);
}

void write_dimacs(const Dnf& dnf, Output& out) {
  write_lists("dnf", dnf.variables, dnf.terms, out);
}

}  // namespace tracekc
