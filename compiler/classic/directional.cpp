#include <algorithm>

#include "compiler/classic/resolution.hpp"
#include "compiler/structure/ordering.hpp"

namespace tracekc::classic {
namespace {

/// Vertex v becomes `names[v]`.
Clause renamed(std::span<const Lit> literals, const std::vector<Vertex>& names) {
  Clause clause;
  clause.reserve(literals.size());
  for (const Lit literal : literals) {
    clause.emplace_back(names[literal.var() - 1] + 1, literal.positive());
  }
  std::sort(clause.begin(), clause.end());
  return clause;
}

/// Variables go by their place in the order, so a clause's first literal names its bucket.
class Buckets {
 public:
  Buckets(Var variables, Meter& meter) : halves_(literal_codes(variables)), meter_(meter) {}

  /// Gives false for the empty clause.
  bool add(const Clause& clause) {
    if (clause.empty()) return false;
    meter_.hold(bytes_of(clause));
    keep_largest(meter_.counts.longest_clause, clause.size());
    halves_[clause[0].code()].push_back({signature_of(clause), clause});
    return true;
  }

  /// Resolves each pair of the bucket. Gives false once that yields the empty clause.
  bool process(Var variable, std::uint32_t bound) {
    const std::vector<const Clause*> positives = strongest(Lit(variable, true));
    const std::vector<const Clause*> negatives = strongest(Lit(variable, false));
    Clause resolvent;
    for (const Clause* const positive : positives) {
      for (const Clause* const negative : negatives) {
        meter_.step();
        if (!resolve(*positive, *negative, variable, resolvent)) continue;
        if (resolvent.size() > bound || is_subsumed(resolvent, resolvent.size())) continue;
        if (!add(resolvent)) return false;
        ++meter_.counts.new_clauses;
      }
    }
    return true;
  }

  void list(const std::vector<Vertex>& order, LiteralLists& clauses) const {
    for (const std::vector<Entry>& half : halves_) {
      for (const Entry& entry : half) clauses.add(renamed(entry.clause, order));
    }
  }

 private:
  struct Entry {
    std::uint64_t signature;
    Clause clause;
  };

  static std::uint64_t signature_of(const Clause& clause) {
    std::uint64_t signature = 0;
    for (const Lit literal : clause) signature |= std::uint64_t{1} << literal.code() % 64;
    return signature;
  }

  /// By a clause of at most `length` literals.
  [[nodiscard]] bool is_subsumed(const Clause& clause, std::size_t length) const {
    const std::uint64_t absent = ~signature_of(clause);
    const auto subsumes = [&](const Entry& entry) {
      return (entry.signature & absent) == 0 && entry.clause.size() <= length &&
             std::ranges::includes(clause, entry.clause);
    };
    return std::ranges::any_of(
        clause, [&](Lit first) { return std::ranges::any_of(halves_[first.code()], subsumes); });
  }

  /// A subsumed clause adds nothing. So in a bucket with a unit clause, only that is resolved with.
  [[nodiscard]] std::vector<const Clause*> strongest(Lit first) const {
    std::vector<const Clause*> clauses;
    for (const Entry& entry : halves_[first.code()]) {
      meter_.budget().check();
      if (!is_subsumed(entry.clause, entry.clause.size() - 1)) clauses.push_back(&entry.clause);
    }
    return clauses;
  }

  /// By the code of the first literal.
  std::vector<std::vector<Entry>> halves_;
  Meter& meter_;
};

bool is_refuted(const Cnf& extension) {
  return !extension.clauses.empty() && extension.clauses[0].empty();
}

}  // namespace

Cnf directional_extension(const Cnf& cnf, const std::vector<Vertex>& order, std::uint32_t bound,
                          Meter& meter) {
  const std::vector<Vertex> positions = positions_in(order);
  Buckets buckets(cnf.variables.count, meter);
  bool consistent = true;
  for (const Clause& clause : clause_set(cnf)) {
    consistent = consistent && buckets.add(renamed(clause, positions));
  }
  for (Var variable = 1; consistent && variable <= cnf.variables.count; ++variable) {
    consistent = buckets.process(variable, bound);
  }
  Cnf extension{cnf.variables};
  buckets.list(order, extension.clauses);
  meter.counts.induced_diversity = diversity(extension, order);
  if (consistent) return extension;
  extension.clauses = {};
  extension.clauses.add(Clause());
  return extension;
}

std::vector<std::vector<Lit>> find_models(const Cnf& extension, const std::vector<Vertex>& order,
                                          std::uint64_t limit, Meter& meter) {
  if (is_refuted(extension)) return {};
  const std::vector<Vertex> positions = positions_in(order);
  const auto buckets = Rows<std::size_t>::gather(order.size(), [&](auto put) {
    const auto place = [&](Lit literal) { return positions[literal.var() - 1]; };
    for (std::size_t index = 0; index < extension.clauses.size(); ++index) {
      put(place(std::ranges::min(extension.clauses[index], {}, place)), index);
    }
  });
  std::vector<Lit> model(order.size());
  const auto try_value = [&](std::size_t at, bool value) {
    model[order[at]] = Lit(order[at] + 1, value);
    return std::ranges::all_of(buckets[at], [&](std::size_t index) {
      return std::ranges::any_of(extension.clauses[index],
                                 [&](Lit literal) { return model[literal.var() - 1] == literal; });
    });
  };

  std::vector<std::vector<Lit>> models;
  for (std::size_t open = order.size(); models.size() < limit;) {
    meter.budget().check();
    for (std::size_t at = open; at-- > 0;) {
      if (!try_value(at, false) && !try_value(at, true)) {
        throw Error("the formula is not a directional extension along this order");
      }
    }
    meter.hold(bytes_of(model));
    models.push_back(model);
    open = 0;
    while (open < order.size() && (model[order[open]].positive() || !try_value(open, true))) ++open;
    if (open == order.size()) break;
  }
  return models;
}

Solution directional_resolution(const Cnf& cnf, const std::vector<Vertex>& order,
                                std::uint64_t models, std::span<const Clause> queries,
                                Meter& meter) {
  meter.counts.diversity = diversity(cnf, order);
  Cnf extension = directional_extension(cnf, order, UINT32_MAX, meter);
  Solution solution{.satisfiable = !is_refuted(extension),
                    .models = find_models(extension, order, models, meter)};
  for (const Clause& query : queries) {
    Cnf negated = extension;
    for (const Lit literal : query) negated.clauses.add({~literal});
    Meter aside = meter;
    solution.entailed.push_back(
        is_refuted(directional_extension(negated, order, UINT32_MAX, aside)));
  }
  solution.extension = std::move(extension);
  return solution;
}

}  // namespace tracekc::classic
