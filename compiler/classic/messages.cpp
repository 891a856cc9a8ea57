#include "compiler/classic/semirings.hpp"
#include "compiler/classic/sum_of_products.hpp"
#include "compiler/network/tables/propagation.hpp"

namespace tracekc::classic {
namespace {

template <class Semiring>
Solution pass_messages(const Network& network, const ClusterTree& tree, bool join, Meter& meter) {
  using Value = typename Semiring::Value;
  constexpr bool kAdds =
      std::is_same_v<Semiring, SumProduct<Real>> || std::is_same_v<Semiring, CountSemiring>;
  const double held = peak_entries(network, tree, join);
  check_table_memory(held, sizeof(Value), meter.budget());
  meter.counts.table_entries = static_cast<std::uint64_t>(held);
  meter.hold(meter.counts.table_entries * sizeof(Value));
  double entries = 0;
  for (const Cluster& cluster : tree) {
    entries += network.table_size(cluster.scope);
    keep_largest(meter.counts.largest_cluster, cluster.scope.size());
  }

  meter.step(entries);
  Propagation<Semiring> propagation(network, tree, meter.budget());
  const Value total = (join ? propagation.collect() : propagation.eliminate()).values[0];
  Solution solution = solution_of<Semiring>(total);
  if constexpr (kAdds) {
    if (!join || !solution.satisfiable) return solution;
    meter.step(entries);
    solution.marginals = posteriors(propagation.distribute());
  }
  return solution;
}

}  // namespace

Solution sum_by_messages(const Network& network, SemiringKind semiring,
                         const std::vector<VariableId>& order, bool join, Meter& meter) {
  const ClusterTree tree = join ? join_tree(network, order) : bucket_tree(network, order);
  return in_semiring(semiring, [&]<class Semiring>(Semiring) {
    return pass_messages<Semiring>(network, tree, join, meter);
  });
}

}  // namespace tracekc::classic
