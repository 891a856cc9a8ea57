#include <algorithm>
#include <bit>

#include "compiler/classic/cliques.hpp"
#include "compiler/classic/resolution.hpp"

namespace tracekc::classic {
namespace {

/// By clique, its models.
using Relations = std::vector<std::vector<Bits>>;

std::vector<Bits> models_of(const std::vector<LocalClause>& theory, std::size_t variables,
                            Meter& meter) {
  std::vector<Bits> models = {0};
  meter.hold(sizeof(Bits));
  for (std::size_t set = 0; set <= variables; ++set) {
    if (set > 0) {
      const std::size_t before = models.size();
      meter.hold(before * sizeof(Bits));
      models.reserve(2 * before);
      for (std::size_t i = 0; i < before; ++i) {
        meter.step();
        models.push_back(models[i] | Bits{1} << (set - 1));
      }
    }
    for (const LocalClause& clause : theory) {
      if (static_cast<std::size_t>(std::bit_width(clause.variables())) != set) continue;
      meter.release(sizeof(Bits) *
                    std::erase_if(models, [&](Bits model) { return !clause.holds_in(model); }));
    }
  }
  models.shrink_to_fit();
  return models;
}

/// Keeps the models of `to` that agree with one of `from`.
void semijoin(const Cliques& cliques, Relations& relations, std::size_t from, std::size_t to,
              Meter& meter) {
  std::vector<Bits> seen;
  for (const Bits model : relations[from]) {
    meter.step();
    seen.push_back(cliques.carry(model, from, to));
  }
  std::sort(seen.begin(), seen.end());
  const Bits shared = cliques.shared(to, from);
  std::erase_if(relations[to],
                [&](Bits model) { return !std::ranges::binary_search(seen, model & shared); });
}

/// The pass towards the root. Tells whether a model is left.
bool reduce_upwards(const Cliques& cliques, Relations& relations, Meter& meter) {
  for (std::size_t clique = 0; clique < cliques.root(); ++clique) {
    semijoin(cliques, relations, clique, cliques.parent(clique), meter);
  }
  return !relations[cliques.root()].empty();
}

std::vector<Lit> first_model(const Cliques& cliques, const Relations& relations, Var variables) {
  std::vector<Lit> model(variables);
  std::vector<Bits> chosen(cliques.size());
  for (std::size_t clique = cliques.size(); clique-- > 0;) {
    const bool is_root = clique == cliques.root();
    const std::size_t parent = is_root ? clique : cliques.parent(clique);
    const Bits shared = is_root ? 0 : cliques.shared(clique, parent);
    chosen[clique] =
        *std::ranges::find(relations[clique], cliques.carry(chosen[parent], parent, clique),
                           [&](Bits row) { return row & shared; });
    Bits bits = chosen[clique];
    for (const Vertex vertex : cliques.variables(clique)) {
      model[vertex] = Lit(vertex + 1, (bits & 1U) != 0);
      bits >>= 1U;
    }
  }
  return model;
}

}  // namespace

Solution cluster_models(const Cnf& cnf, const std::vector<Vertex>& order,
                        std::span<const Clause> queries, Meter& meter) {
  const Cliques cliques(cnf, order, meter);
  Relations relations;
  for (const std::vector<LocalClause>& theory : cliques.place(cnf)) {
    relations.push_back(models_of(theory, cliques.variables(relations.size()).size(), meter));
    meter.counts.table_entries += relations.back().size();
  }
  Solution solution{.satisfiable = reduce_upwards(cliques, relations, meter)};
  for (std::size_t clique = cliques.root(); clique-- > 0;) {
    semijoin(cliques, relations, cliques.parent(clique), clique, meter);
  }
  if (solution.satisfiable) {
    solution.models = {first_model(cliques, relations, cnf.variables.count)};
  }

  for (const Clause& query : queries) {
    Relations against = relations;
    for (std::size_t clique = 0; clique < cliques.size(); ++clique) {
      const LocalClause part = cliques.part_in(clique, query);
      std::erase_if(against[clique], [&](Bits model) { return part.holds_in(model); });
    }
    Meter aside = meter;
    solution.entailed.push_back(!reduce_upwards(cliques, against, aside));
  }
  return solution;
}

}  // namespace tracekc::classic
