#include "query/detail/forced.hpp"

#include <algorithm>
#include <cstdint>

#include "circuit/structure.hpp"

namespace tracekc::detail {
namespace {

/// Sends walks down the circuit, so many that every edge that some model takes is taken by one of
/// them. A literal that all of them meet is forced: a model without it would have to part from them
/// at an edge below which it is missing, and a walk has gone that way too. The walks are only
/// counted, and there are no more of them than edges.
class CoveringWalks {
 public:
  CoveringWalks(const Circuit& dnnf, const Assumed& assumed, const Budget& budget)
      : dnnf_(dnnf), assumed_(assumed), budget_(budget), nodes_(dnnf.num_nodes()) {}

  std::optional<std::vector<Lit>> forced() && {
    find_satisfiable();
    if (assumed_.contradictory() || !nodes_[dnnf_.root()].satisfiable) return std::nullopt;
    choose_entries();
    count_needs();
    const std::vector<std::uint32_t> meeting = send_walks();
    std::vector<Lit> literals(assumed_.literals().begin(), assumed_.literals().end());
    for (std::uint32_t code = 0; code < meeting.size(); ++code) {
      const Lit literal = Lit::from_code(code);
      if (meeting[code] == nodes_[dnnf_.root()].need && !assumed_.holds(literal))
        literals.push_back(literal);
    }
    std::ranges::sort(literals);
    return literals;
  }

 private:
  struct Node {
    /// The one edge into it that brings all the walks that it needs; null if no model reaches it.
    const NodeId* entry = nullptr;
    std::uint32_t need = 1;
    bool satisfiable = false;
  };

  /// The literal on an edge of a Decision.
  [[nodiscard]] Lit guard(NodeId node, const NodeId& edge) const {
    return {dnnf_.variable(node), &edge != dnnf_.children(node).data()};
  }

  [[nodiscard]] bool is_open(NodeId node, const NodeId& edge) const {
    return nodes_[edge].satisfiable &&
           (dnnf_.kind(node) != Kind::Decision || !assumed_.forbids(guard(node, edge)));
  }

  [[nodiscard]] bool is_reached(NodeId node) const {
    return nodes_[node].entry != nullptr || node == dnnf_.root();
  }

  [[nodiscard]] std::uint32_t need_of(NodeId node, const NodeId& edge) const {
    if (!is_open(node, edge)) return 0;
    return nodes_[edge].entry == &edge ? nodes_[edge].need : 1;
  }

  void find_satisfiable() {
    nodes_[kTrue].satisfiable = true;
    for (NodeId node = kTrue + 1; node <= dnnf_.root(); ++node) {
      check_now_and_then(budget_, node);
      const auto open = [&](const NodeId& edge) { return is_open(node, edge); };
      const Kind kind = dnnf_.kind(node);
      nodes_[node].satisfiable = kind == Kind::Literal ? !assumed_.forbids(dnnf_.literal(node))
                                 : kind == Kind::And
                                     ? std::ranges::all_of(dnnf_.children(node), open)
                                     : std::ranges::any_of(dnnf_.children(node), open);
    }
  }

  void choose_entries() {
    for (NodeId node = dnnf_.root(); node > kTrue; --node) {
      check_now_and_then(budget_, node);
      if (!is_reached(node)) continue;
      for (const NodeId& edge : dnnf_.children(node)) {
        if (is_open(node, edge)) nodes_[edge].entry = &edge;
      }
    }
  }

  void count_needs() {
    for (NodeId node = kTrue + 1; node <= dnnf_.root(); ++node) {
      check_now_and_then(budget_, node);
      if (!is_reached(node)) continue;
      std::uint32_t need = 0;
      for (const NodeId& edge : dnnf_.children(node)) {
        const std::uint32_t below = need_of(node, edge);
        need = dnnf_.kind(node) == Kind::And ? std::max(need, below) : need + below;
      }
      nodes_[node].need = std::max(need, 1U);
    }
  }

  /// By literal code, how many walks meet it.
  [[nodiscard]] std::vector<std::uint32_t> send_walks() const {
    std::vector<std::uint32_t> meeting(literal_codes(largest_variable(dnnf_)));
    std::vector<std::uint32_t> walks(nodes_.size());
    walks[dnnf_.root()] = nodes_[dnnf_.root()].need;
    for (NodeId node = dnnf_.root(); node > kTrue; --node) {
      check_now_and_then(budget_, node);
      if (!is_reached(node)) continue;
      const Kind kind = dnnf_.kind(node);
      if (kind == Kind::Literal) meeting[dnnf_.literal(node).code()] += walks[node];
      std::uint32_t spare = walks[node] - nodes_[node].need;
      for (const NodeId& edge : dnnf_.children(node)) {
        if (!is_open(node, edge)) continue;
        const std::uint32_t sent =
            kind == Kind::And ? walks[node] : need_of(node, edge) + std::exchange(spare, 0);
        walks[edge] += sent;
        if (kind == Kind::Decision) meeting[guard(node, edge).code()] += sent;
      }
    }
    return meeting;
  }

  const Circuit& dnnf_;
  const Assumed& assumed_;
  const Budget& budget_;
  std::vector<Node> nodes_;
};

}  // namespace

std::optional<std::vector<Lit>> forced_literals(const Circuit& dnnf, const Assumed& assumed,
                                                const Budget& budget) {
  return CoveringWalks(dnnf, assumed, budget).forced();
}

}  // namespace tracekc::detail
