#include "compiler/database/query.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tracekc::db {
namespace {

std::string relation_text(const std::string& name) {
  const auto is_figure = [](unsigned char c) { return c >= '0' && c <= '9'; };
  const auto is_plain = [&](unsigned char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c >= 0x80 ||
           is_figure(c);
  };
  const bool bare = !name.empty() && !is_figure(name[0]) && std::ranges::all_of(name, is_plain);
  return bare ? name : constant_text(name);
}

}  // namespace

std::string constant_text(std::string_view text) {
  std::string result = "'";
  for (const char c : text) result.append(c == '\'' ? 2 : 1, c);
  return result + '\'';
}

std::string term_text(const Query& query, Term term) {
  if (term.is_constant()) return constant_text(query.constants[term.index]);
  if (term.is_variable()) return query.variables[term.index];
  if (term.index < query.head.size()) return query.head[term.index];
  return fmt::format("${}", term.index - query.head.size() + 1);
}

std::string conjunction_text(const Query& query, std::span<const Atom> atoms) {
  std::string text;
  for (const Atom& atom : atoms) {
    if (!text.empty()) text += ", ";
    text += relation_text(query.relations[atom.relation].name) + '(';
    for (std::size_t at = 0; at < atom.terms.size(); ++at) {
      if (at > 0) text += ',';
      text += term_text(query, atom.terms[at]);
    }
    text += ')';
  }
  return text;
}

std::vector<Term> terms_of(std::span<const Atom> atoms, Term::Role role) {
  std::vector<Term> terms;
  for (const Atom& atom : atoms) {
    for (const Term term : atom.terms) {
      if (term.role == role) terms.push_back(term);
    }
  }
  std::ranges::sort(terms);
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
  return terms;
}

}  // namespace tracekc::db
