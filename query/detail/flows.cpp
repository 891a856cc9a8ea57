#include "query/detail/flows.hpp"

#include <algorithm>

namespace tracekc::detail {
namespace {

/// `flow` · `part` / `whole`, for a `part` of about half of `whole` at most.
template <class Fixed>
Fixed portion(Real flow, Real part, Real whole) {
  if (part.is_zero()) return {};
  const auto bits = std::bit_cast<std::uint64_t>(ratio(part, whole));
  const std::uint64_t mantissa = bits << 11U | std::uint64_t{1} << 63U;
  const std::int64_t exponent = static_cast<std::int64_t>(bits >> 52U) - 1022;
  return Fixed::from_bits(
      static_cast<std::uint64_t>(__uint128_t{flow.mantissa()} * mantissa >> 64U),
      flow.exponent() + exponent - 64 + Fixed::kBits);
}

}  // namespace

// The heaviest child gets what the others leave. So no flow is lost, and each part is right
// relative to its own size.
template <class Fixed>
std::vector<Fixed> literal_flows(const Circuit& dnnf, const Chances& chances,
                                 const Buffer<Real>& values, Var last, const Budget& budget) {
  std::vector<Fixed> literals(literal_codes(last));
  std::vector<Fixed> flows(dnnf.num_nodes());
  flows[dnnf.root()] = Fixed::whole();
  for (NodeId node = dnnf.root(); node > kTrue; --node) {
    check_now_and_then(budget, node);
    const auto children = dnnf.children(node);
    if (dnnf.kind(node) == Kind::Literal) {
      literals[dnnf.literal(node).code()] += flows[node];
      continue;
    }
    Fixed flow = flows[node];
    if (dnnf.kind(node) == Kind::And) {
      for (const NodeId child : children) flows[child] += flow;
      continue;
    }
    const Real amount = flow.probability();
    if (amount.is_zero()) continue;
    if (dnnf.kind(node) == Kind::Decision) {
      const Real low = chances[~dnnf.literal(node)] * values[children[0]];
      const Real high = chances[dnnf.literal(node)] * values[children[1]];
      const bool high_lighter = high < low;
      const Lit lighter(dnnf.variable(node), high_lighter);
      const auto part = portion<Fixed>(amount, high_lighter ? high : low, values[node]);
      flow -= part;
      flows[children[high_lighter ? 1 : 0]] += part;
      flows[children[high_lighter ? 0 : 1]] += flow;
      literals[lighter.code()] += part;
      literals[(~lighter).code()] += flow;
    } else {
      const NodeId* const heaviest =
          &*std::ranges::max_element(children, {}, [&](NodeId child) { return values[child]; });
      for (const NodeId& child : children) {
        if (&child == heaviest) continue;
        const auto part = portion<Fixed>(amount, values[child], values[node]);
        flows[child] += part;
        flow -= part;
      }
      flows[*heaviest] += flow;
    }
  }
  return literals;
}

template std::vector<ShortFlow> literal_flows(const Circuit&, const Chances&, const Buffer<Real>&,
                                              Var, const Budget&);
template std::vector<LongFlow> literal_flows(const Circuit&, const Chances&, const Buffer<Real>&,
                                             Var, const Budget&);

}  // namespace tracekc::detail
