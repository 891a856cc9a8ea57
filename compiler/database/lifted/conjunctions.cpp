#include "compiler/database/lifted/conjunctions.hpp"

#include <algorithm>

namespace tracekc::db {
namespace {

/// Backtracking without recursion over `depth` choices. `choose(level, option)` tries an option,
/// given those taken at the levels before; `options(level)` is their number.
template <class Options, class Choose>
bool backtrack(std::size_t depth, Options options, Choose choose) {
  std::vector<std::size_t> taken = {0};
  while (taken.size() <= depth) {
    const std::size_t level = taken.size() - 1;
    if (taken.back() == options(level)) {
      taken.pop_back();
      if (taken.empty()) return false;
      ++taken.back();
    } else if (choose(level, taken.back())) {
      taken.push_back(0);
    } else {
      ++taken.back();
    }
  }
  return true;
}

bool contains(const Atom& atom, Term term) {
  return std::ranges::find(atom.terms, term) != atom.terms.end();
}

bool share_variable(const Atom& a, const Atom& b) {
  return std::ranges::any_of(a.terms,
                             [&](Term term) { return term.is_variable() && contains(b, term); });
}

/// Whether a tuple that matches both atoms gives `x` in `a` the value of `y` in `b`.
bool in_same_column(const Atom& a, Term x, const Atom& b, Term y) {
  for (std::size_t at = 0; at < a.terms.size(); ++at) {
    if (a.terms[at] == x && b.terms[at] == y) return true;
  }
  return false;
}

bool separates(const Conjunction& first, Term x, const Conjunction& second, Term y) {
  for (const Atom& a : first) {
    for (const Atom& b : second) {
      if (may_share_tuple(a, b) && !in_same_column(a, x, b, y)) return false;
    }
  }
  return true;
}

}  // namespace

bool implies(const Conjunction& a, const Conjunction& b, Effort& effort) {
  effort.spend(a.size() + b.size());
  for (const Atom& atom : b) {
    if (std::ranges::find(a, atom.relation, &Atom::relation) == a.end()) return false;
  }
  std::vector<std::pair<Term, Term>> images;
  // By level: how many images the atoms before it have fixed.
  std::vector<std::size_t> fixed(b.size() + 1, 0);
  const auto map_atom = [&](std::size_t level, std::size_t target) {
    effort.spend(1);
    if (b[level].relation != a[target].relation) return false;
    images.resize(fixed[level]);
    for (std::size_t at = 0; at < b[level].terms.size(); ++at) {
      Term image = b[level].terms[at];
      if (image.is_variable()) {
        effort.spend(images.size() / 16);
        auto known = std::ranges::find(images, image, &std::pair<Term, Term>::first);
        if (known == images.end()) known = images.emplace(known, image, a[target].terms[at]);
        image = known->second;
      }
      if (image != a[target].terms[at]) return false;
    }
    fixed[level + 1] = images.size();
    return true;
  };
  const auto targets = [&](std::size_t /*level*/) { return a.size(); };
  return backtrack(b.size(), targets, map_atom);
}

std::vector<Conjunction> minimal_components(Conjunction atoms, Effort& effort) {
  for (std::size_t at = atoms.size(); at-- > 0;) {
    if (std::ranges::count(atoms, atoms[at].relation, &Atom::relation) == 1) continue;
    Conjunction fewer = atoms;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(at));
    if (implies(fewer, atoms, effort)) atoms = std::move(fewer);
  }
  std::vector<Conjunction> components;
  for (const auto& group : connected_groups(
           atoms.size(), effort,
           [&](std::size_t a, std::size_t b) { return share_variable(atoms[a], atoms[b]); })) {
    Conjunction& component = components.emplace_back();
    for (const std::size_t at : group) component.push_back(atoms[at]);
  }
  return components;
}

std::vector<std::vector<std::size_t>> connected_groups(
    std::size_t count, Effort& effort,
    const std::function<bool(std::size_t, std::size_t)>& adjacent) {
  std::vector<std::vector<std::size_t>> groups;
  std::vector<bool> placed(count);
  for (std::size_t start = 0; start < count; ++start) {
    if (placed[start]) continue;
    std::vector<std::size_t>& group = groups.emplace_back(1, start);
    for (std::size_t next = 0; next < group.size(); ++next) {
      effort.spend(count - start);
      for (std::size_t other = start + 1; other < count; ++other) {
        if (placed[other] || !adjacent(group[next], other)) continue;
        placed[other] = true;
        group.push_back(other);
      }
    }
    std::ranges::sort(group);
  }
  return groups;
}

bool may_share_tuple(const Atom& a, const Atom& b) {
  return a.relation == b.relation && std::ranges::equal(a.terms, b.terms, [](Term x, Term y) {
           return x == y || !x.is_constant() || !y.is_constant();
         });
}

std::vector<Term> root_variables(const Conjunction& atoms) {
  std::vector<Term> roots = terms_of(atoms, Term::Role::Variable);
  for (const Atom& atom : atoms) {
    std::erase_if(roots, [&](Term variable) { return !contains(atom, variable); });
  }
  return roots;
}

std::optional<std::vector<Term>> find_separator(std::span<const Conjunction> queries,
                                                Effort& effort) {
  std::vector<std::vector<Term>> roots;
  for (const Conjunction& atoms : queries) {
    if (roots.emplace_back(root_variables(atoms)).empty()) return std::nullopt;
  }
  std::vector<Term> chosen(queries.size());
  const auto choose = [&](std::size_t level, std::size_t option) {
    chosen[level] = roots[level][option];
    for (std::size_t other = 0; other <= level; ++other) {
      effort.spend(queries[level].size() * queries[other].size());
      if (!separates(queries[level], chosen[level], queries[other], chosen[other])) return false;
    }
    return true;
  };
  const auto options = [&](std::size_t level) { return roots[level].size(); };
  if (!backtrack(queries.size(), options, choose)) return std::nullopt;
  return chosen;
}

}  // namespace tracekc::db
