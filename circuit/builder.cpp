#include "circuit/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "circuit/base/error.hpp"

namespace tracekc {
namespace {

std::uint32_t hash_of(std::uint32_t tag, std::span<const NodeId> children) {
  constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15ULL;
  std::uint64_t hash = tag * kOdd;
  for (const NodeId child : children) hash = (std::rotl(hash, 23) ^ child) * kOdd;
  return static_cast<std::uint32_t>(hash >> 32U);
}

/// Children are too few to be worth the call to memcmp that std::equal makes.
bool same(std::span<const NodeId> a, std::span<const NodeId> b) {
  return std::ranges::equal(a, b, [](NodeId x, NodeId y) { return x == y; });
}

}  // namespace

CircuitBuilder::CircuitBuilder() : table_(256, {}) {
  first_parents_.append(std::array{kFalse, kFalse});
}

NodeId CircuitBuilder::new_literal(Lit literal) {
  if (literal.code() >= literals_.size()) literals_.resize(literal_codes(literal.var()), kFalse);
  return literals_[literal.code()] = append(tag_of(Kind::Literal, literal), {});
}

NodeId CircuitBuilder::smooth_decision(Var variable, NodeId low, NodeId high) {
  if (low == kFalse && high == kFalse) return kFalse;
  if (low <= kTrue && high <= kTrue && low != high) return literal(Lit(variable, high == kTrue));
  return intern(tag_of(Kind::Decision, Lit(variable, true)), std::array{low, high});
}

NodeId CircuitBuilder::gate(Kind kind, std::span<const NodeId> children) {
  const NodeId neutral = kind == Kind::And ? kTrue : kFalse;
  scratch_.resize(children.size());
  std::size_t kept = 0;
  for (const NodeId child : children) {
    if (child > kTrue) {
      scratch_[kept++] = child;
    } else if (child != neutral) {
      return child;
    }
  }
  if (kept <= 1) return kept == 0 ? neutral : scratch_[0];
  NodeId* const first = scratch_.data();
  if (!std::is_sorted(first, first + kept)) std::sort(first, first + kept);
  return intern(tag_of(kind), {first, kept});
}

NodeId CircuitBuilder::parity(Kind kind, NodeId a, NodeId b) {
  if (a > b) std::swap(a, b);
  if (a <= kTrue) return (a == kTrue) == (kind == Kind::Xor) ? negation(b) : b;
  return intern(tag_of(kind), std::array{a, b});
}

NodeId CircuitBuilder::negation(NodeId child) {
  if (child <= kTrue) return child == kTrue ? kFalse : kTrue;
  if (kind(child) == Kind::Literal) return literal(~literal(child));
  if (kind(child) == Kind::Not) return children(child)[0];
  return intern(tag_of(Kind::Not), std::array{child});
}

NodeId CircuitBuilder::rebuild(const Dag& from, NodeId node, std::span<const NodeId> children) {
  switch (const Kind kind = from.kind(node)) {
    case Kind::False: return kFalse;
    case Kind::True: return kTrue;
    case Kind::Literal: return literal(from.literal(node));
    case Kind::Decision:
      return from.low(node) == from.high(node)
                 ? smooth_decision(from.variable(node), children[0], children[1])
                 : decision(from.variable(node), children[0], children[1]);
    case Kind::Not: return negation(children[0]);
    case Kind::Xor:
    case Kind::Equiv: return parity(kind, children[0], children[1]);
    default: return gate(kind, children);
  }
}

NodeId CircuitBuilder::intern(std::uint32_t tag, std::span<const NodeId> children) {
  const auto is_wanted = [&](NodeId node) {
    return nodes_[node].tag == tag && same(this->children(node), children);
  };
  const NodeId newest = std::max(children.front(), children.back());
  if (const NodeId first = first_parents_[newest]; first == kFalse) {
    const NodeId node = append(tag, children);
    return first_parents_[newest] = node;
  } else if (is_wanted(first)) {
    return first;
  }

  if (4 * hashed_ > 3 * table_.size()) rehash(2 * table_.size());
  const std::uint32_t hash = hash_of(tag, children);
  const std::size_t mask = table_.size() - 1;
  std::size_t at = hash & mask;
  for (; table_[at].node != kFalse; at = (at + 1) & mask) {
    if (table_[at].hash == hash && is_wanted(table_[at].node)) return table_[at].node;
  }
  ++hashed_;
  table_[at] = {hash, append(tag, children)};
  return table_[at].node;
}

NodeId CircuitBuilder::append(std::uint32_t tag, std::span<const NodeId> children) {
  if (nodes_.size() > kMaxNodes || edges_.size() + children.size() > kMaxEdges) {
    throw LimitReached(fmt::format("the circuit would pass the limit of {} nodes or {} edges",
                                   kMaxNodes, kMaxEdges));
  }
  const NodeId node = num_nodes();
  first_parents_.push_back(kFalse);
  edges_.append(children);
  nodes_.back().tag = tag;
  nodes_.push_back({0, static_cast<std::uint32_t>(edges_.size())});
  return node;
}

void CircuitBuilder::rehash(std::size_t slots) {
  Buffer<Slot> table(slots, {});
  for (const Slot slot : table_) {
    if (slot.node == kFalse) continue;
    std::size_t at = slot.hash & (slots - 1);
    while (table[at].node != kFalse) at = (at + 1) & (slots - 1);
    table[at] = slot;
  }
  table_ = std::move(table);
}

void CircuitBuilder::reserve(std::size_t nodes, std::size_t edges) {
  nodes_.reserve(nodes + 3);
  edges_.reserve(edges);
  first_parents_.reserve(nodes + 2);
}

std::size_t CircuitBuilder::memory_bytes() const {
  return nodes_.size() * (sizeof(Node) + sizeof(NodeId)) +
         (edges_.size() + literals_.size()) * sizeof(NodeId) + table_.size() * sizeof(Slot);
}

Circuit CircuitBuilder::finish(NodeId root, Variables variables) && {
  return std::move(*this).finish(std::span(&root, 1), std::move(variables));
}

Circuit CircuitBuilder::finish(std::span<NodeId> outputs, Variables variables) && {
  table_ = {};
  const NodeId count = num_nodes();
  // First a mark of being reached, then the new id.
  Buffer<NodeId> renamed = std::move(first_parents_);
  std::ranges::fill(renamed, kFalse);
  for (const NodeId output : outputs) renamed[output] = kTrue;
  for (NodeId node = count - 1; node > kTrue; --node) {
    if (renamed[node] == kFalse) continue;
    for (const NodeId child : children(node)) renamed[child] = kTrue;
  }
  renamed[kFalse] = kFalse;
  renamed[kTrue] = kTrue;

  NodeId kept = 2;
  std::uint32_t edges = 0;
  for (NodeId node = 2; node < count; ++node) {
    if (renamed[node] == kFalse) continue;
    const auto old_children = children(node);
    nodes_[kept] = {nodes_[node].tag, edges};
    for (const NodeId child : old_children) edges_[edges++] = renamed[child];
    renamed[node] = kept++;
  }
  nodes_[kept] = {0, edges};
  nodes_.resize(kept + 1);
  edges_.resize(edges);
  nodes_.shrink_to_fit();
  edges_.shrink_to_fit();
  for (NodeId& output : outputs) output = renamed[output];

  Circuit circuit;
  circuit.nodes_ = std::move(nodes_);
  circuit.edges_ = std::move(edges_);
  circuit.root_ = outputs.empty() ? kFalse : outputs.front();
  circuit.variables_ = std::move(variables);
  return circuit;
}

}  // namespace tracekc
