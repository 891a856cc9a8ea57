#include "compiler/classic/clause.hpp"

#include <algorithm>
#include <iterator>

namespace tracekc::classic {
namespace {

bool has_clash(const Clause& clause) {
  return std::ranges::adjacent_find(clause, {}, &Lit::var) != clause.end();
}

template <class Item>
void make_set(std::vector<Item>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace

bool normalize(Clause& literals) {
  make_set(literals);
  return !has_clash(literals);
}

std::vector<Clause> clause_set(const Cnf& cnf) {
  std::vector<Clause> clauses;
  for (const std::span<const Lit> literals : cnf.clauses) {
    Clause clause(literals.begin(), literals.end());
    if (normalize(clause)) clauses.push_back(std::move(clause));
  }
  make_set(clauses);
  return clauses;
}

bool resolve(std::span<const Lit> a, std::span<const Lit> b, Var pivot, Clause& resolvent) {
  resolvent.clear();
  std::ranges::set_union(a, b, std::back_inserter(resolvent));
  std::erase_if(resolvent, [&](Lit literal) { return literal.var() == pivot; });
  return !has_clash(resolvent);
}

}  // namespace tracekc::classic
