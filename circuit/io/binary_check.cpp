#include "circuit/io/binary_check.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

namespace tracekc {
namespace {

/// No decomposable node has more variables than the scope. Holding a forged file to that keeps its
/// counts as small as those of a true one, at a fraction of the cost of the full check.
class VariableBound {
 public:
  VariableBound(const Circuit& circuit, bool vouched)
      : circuit_(circuit),
        step_(vouched ? 1 : 0),
        most_(vouched ? circuit.variables().scope_size() : 0),
        least_(circuit.num_nodes() + 1, kNotYet) {}

  // Kinds and numbers of children follow no pattern, so most nodes take the same branches here.
  bool holds() {
    std::uint32_t* const least = least_.data() + 1;
    least[-1] = 0;
    least[kFalse] = least[kTrue] = kConstant;
    const std::uint32_t step = step_;
    const std::uint64_t most = most_;
    const NodeId count = circuit_.num_nodes();
    for (NodeId node = kTrue + 1; node < count; ++node) {
      const Kind kind = circuit_.kind(node);
      const auto children = circuit_.children(node);
      std::uint64_t variables = step;
      if (kind == Kind::Literal) {
        if (!is_new(circuit_.literal(node))) return false;
      } else if (kind >= Kind::Not) {
        variables = 0;
        for (const NodeId child : children)
          variables = std::max<std::uint64_t>(variables, least[child]);
      } else {
        if (children[0] + children[1] <= kTrue) return false;
        const std::uint32_t first = least[children[0]];
        const std::uint32_t second = least[children[1]];
        const std::uint32_t decided = std::max(first & ~kConstant, second & ~kConstant) + step;
        const std::uint32_t is_decision = kind == Kind::Decision ? ~0U : 0;
        variables = ((decided & is_decision) | ((first + second) & ~is_decision)) +
                    sum_of(children.subspan(2), least);
      }
      if (variables > most) return false;
      least[node] = static_cast<std::uint32_t>(variables);
    }
    return true;
  }

 private:
  /// Both are beyond any scope, so the bound also refuses a late child and a misplaced constant.
  static constexpr std::uint32_t kNotYet = 1U << 27U;
  static constexpr std::uint32_t kConstant = 1U << 28U;
  static_assert(kMaxVariables < kNotYet);

  /// Four at a time; a place beyond the last child becomes the index -1.
  static std::uint64_t sum_of(std::span<const NodeId> children, const std::uint32_t* least) {
    static constexpr std::array<NodeId, 8> kBeyond{0, 0, 0, 0, ~0U, ~0U, ~0U, ~0U};
    static_assert(kEdgesReadAhead == 4);
    const NodeId* at = children.data();
    std::uint64_t sum = 0;
    std::size_t left = children.size();
    for (; left > 4; left -= 4, at += 4)
      sum += least[at[0]] + least[at[1]] + least[at[2]] + least[at[3]];
    const NodeId* const beyond = kBeyond.data() + 4 - left;
    const auto part = [&](std::size_t index) {
      return least[static_cast<std::int32_t>(at[index] | beyond[index])];
    };
    return sum + (part(0) + part(1) + part(2) + part(3));
  }

  bool is_new(Lit literal) {
    const std::size_t word = literal.code() / 64;
    if (word >= literals_.size()) literals_.resize(word + word / 2 + 64);
    const std::uint64_t bit = std::uint64_t{1} << (literal.code() % 64);
    return ((literals_[word] ^= bit) & bit) != 0;
  }

  const Circuit& circuit_;
  /// What one variable counts for.
  std::uint32_t step_;
  std::uint32_t most_;
  /// After one 0, the fewest variables that each node has if it is decomposable.
  Buffer<std::uint32_t> least_;
  std::vector<std::uint64_t> literals_;
};

}  // namespace

LinkReport check_links(const Circuit& circuit, bool vouched) {
  const NodeId count = circuit.num_nodes();
  std::vector<std::uint8_t> marks(count);
  std::uint8_t* const has_parent = marks.data();
  has_parent[kFalse] = has_parent[kTrue] = has_parent[circuit.root()] = 1;
  const std::span edges(circuit.children(kFalse).data(), circuit.num_edges());
#pragma GCC unroll 8
  for (const NodeId child : edges) {
    if (child >= count) return {false, false};
    has_parent[child] = 1;
  }
  return {VariableBound(circuit, vouched).holds(), std::memchr(has_parent, 0, count) == nullptr};
}

}  // namespace tracekc
