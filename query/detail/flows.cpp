#include "query/detail/flows.hpp"

#include <algorithm>

namespace tracekc::detail {
namespace {

/// `flow` · `part` / `whole`, rounded down, for a `part` of about half of `whole` at most.
Flow portion(Flow flow, Real part, Real whole) {
  if (part.is_zero()) return 0;
  const auto bits = std::bit_cast<std::uint64_t>(ratio(part, whole));
  const std::uint64_t mantissa = bits << 11U | std::uint64_t{1} << 63U;
  const std::uint64_t shift = 1022 - (bits >> 52U);
  if (shift >= 128) return 0;
  const Flow low = Flow{static_cast<std::uint64_t>(flow)} * mantissa;
  return ((flow >> 64U) * mantissa + (low >> 64U)) >> shift;
}

}  // namespace

// The heaviest child gets what the others leave. So no flow is lost, and each part is right
// relative to its own size.
std::vector<Flow> literal_flows(const Circuit& dnnf, const Chances& chances,
                                const Buffer<Real>& values, Var last, const Budget& budget) {
  std::vector<Flow> literals(literal_codes(last));
  std::vector<Flow> flows(dnnf.num_nodes());
  flows[dnnf.root()] = kWholeFlow;
  for (NodeId node = dnnf.root(); node > kTrue; --node) {
    check_now_and_then(budget, node);
    const Flow flow = flows[node];
    if (flow == 0) continue;
    const auto children = dnnf.children(node);
    if (dnnf.kind(node) == Kind::And) {
      for (const NodeId child : children) flows[child] += flow;
    } else if (dnnf.kind(node) == Kind::Literal) {
      literals[dnnf.literal(node).code()] += flow;
    } else if (dnnf.kind(node) == Kind::Decision) {
      const Lit literal = dnnf.literal(node);
      const Real low = chances[~literal] * values[children[0]];
      const Real high = chances[literal] * values[children[1]];
      const bool high_lighter = high < low;
      const Flow lighter = portion(flow, high_lighter ? high : low, values[node]);
      const Flow to_high = high_lighter ? lighter : flow - lighter;
      flows[children[0]] += flow - to_high;
      flows[children[1]] += to_high;
      literals[(~literal).code()] += flow - to_high;
      literals[literal.code()] += to_high;
    } else {
      const NodeId* const heaviest =
          &*std::ranges::max_element(children, {}, [&](NodeId child) { return values[child]; });
      Flow left = flow;
      for (const NodeId& child : children) {
        if (&child == heaviest) continue;
        const Flow part = portion(flow, values[child], values[node]);
        flows[child] += part;
        left -= part;
      }
      flows[*heaviest] += left;
    }
  }
  return literals;
}

}  // namespace tracekc::detail
