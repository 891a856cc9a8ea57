#include <array>

#include "query/detail/setting.hpp"
#include "query/verify.hpp"
#include "query/verify/sat.hpp"

namespace tracekc {
namespace {

bool children_clash(const Circuit& circuit, NodeId node, const Budget& budget) {
  std::vector<std::vector<Lit>> leading;
  for (const NodeId child : circuit.children(node)) {
    if (leading.size() % 64 == 63) budget.check();
    std::vector<Lit> own = verify::leading_literals(circuit, child);
    for (const auto& earlier : leading) {
      if (verify::clash(own, earlier).var() == 0) return false;
    }
    leading.push_back(std::move(own));
  }
  return true;
}

}  // namespace

std::optional<SharedModel> find_shared_model(const Circuit& circuit, const Budget& budget) {
  std::vector<NodeId> doubtful;
  for (NodeId node = 0; node < circuit.num_nodes(); ++node) {
    detail::check_now_and_then(budget, node);
    if (circuit.kind(node) == Kind::DeterministicOr && !children_clash(circuit, node, budget)) {
      doubtful.push_back(node);
    }
  }
  if (doubtful.empty()) return std::nullopt;

  verify::Sat sat(verify::last_variable(circuit), budget);
  verify::NodeEncoder encode(circuit, sat);
  for (const NodeId node : doubtful) {
    const auto children = circuit.children(node);
    Lit earlier = encode(children[0]);
    for (const NodeId& child : children.subspan(1)) {
      const Lit own = encode(child);
      if (sat.solve(std::array{earlier, own})) {
        return SharedModel{node, sat.model(circuit.variables())};
      }
      sat.add({~earlier, ~own});
      if (&child == &children.back()) break;
      const Lit either = sat.fresh_literal();
      sat.add({~either, earlier, own});
      earlier = either;
    }
  }
  return std::nullopt;
}

}  // namespace tracekc
