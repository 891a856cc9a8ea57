#include "circuit/io/binary_check.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#define TRACEKC_BRIEF_SIMD
#include "circuit/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "circuit/io/binary_check.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tracekc::HWY_NAMESPACE {
namespace {

template <Kind... kKinds>
constexpr std::uint32_t kSetOf = ((1U << static_cast<unsigned>(kKinds)) | ...);

/// Each node taken alone. There is no branch, so the compiler checks a vector of them at a time.
bool have_right_shapes(std::span<const std::uint32_t> nodes, Var count) {
  using enum Kind;
  constexpr std::uint32_t kWide = kSetOf<And, IndependentOr, DeterministicOr>;
  constexpr std::uint32_t kTwoOrMore = kWide | kSetOf<Decision, Xor, Equiv>;
  constexpr std::uint32_t kOddDecision = 16 + static_cast<std::uint32_t>(Decision);
  std::uint32_t faults = 0;
  for (std::size_t node = kTrue + 1; node < nodes.size() / 2 - 1; ++node) {
    const std::uint32_t tag = nodes[2 * node];
    const std::uint32_t first = nodes[2 * node + 1];
    const std::uint32_t end = nodes[2 * node + 3];
    const auto is_in = [kind = tag % 16](std::uint32_t set) { return set >> kind & 1U; };
    const auto bit = [](bool holds) { return holds ? 1U : 0U; };
    const std::uint32_t least = 2 * is_in(kTwoOrMore) + is_in(kSetOf<Not>);
    const std::uint32_t variable = tag / 32;
    const std::uint32_t tests = is_in(kSetOf<Literal, Decision>);
    faults |= is_in(~(kTwoOrMore | kSetOf<Literal, Not>)) | bit(end < first) |
              bit(end - first < least) | (is_in(~kWide) & bit(end - first != least)) |
              (tests & bit(variable - 1 >= count)) | ((tests ^ 1U) & bit(tag >= 16)) |
              bit(tag % 32 == kOddDecision);
  }
  return faults == 0;
}

NodeId largest_child(std::span<const NodeId> edges) {
  NodeId largest = 0;
  for (const NodeId child : edges) largest = std::max(largest, child);
  return largest;
}

}  // namespace
}  // namespace tracekc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tracekc {
namespace {

/// No decomposable node has more variables than the scope. Holding a forged file to that keeps its
/// counts as small as those of a true one, at a fraction of the cost of the full check. The same
/// pass over the edges finds the orphans.
class VariableBound {
 public:
  explicit VariableBound(const BinaryArrays& arrays)
      : arrays_(arrays), least_(arrays.nodes.size() / 2, kNotYet), has_parent_(least_.size()) {}

  // Kinds and numbers of children follow no pattern, so most nodes take the same branches here.
  template <std::uint32_t kPerVariable>
  [[gnu::noinline]] bool holds(std::uint32_t most) {
    std::uint32_t* const least = least_.data() + 1;
    least[-1] = 0;
    least[kFalse] = least[kTrue] = kConstant;
    const auto visit = [least, has_parent = has_parent_.data() + 1](std::ptrdiff_t child) {
      has_parent[child] = Mark::Yes;
      return least[child];
    };
    const std::uint32_t* const nodes = arrays_.nodes.data();
    const NodeId* const edges = arrays_.edges.data();
    for (std::size_t node = kTrue + 1, count = least_.size() - 1; node < count; ++node) {
      const auto kind = static_cast<Kind>(nodes[2 * node] % 16);
      const NodeId* child = edges + nodes[2 * node + 1];
      std::size_t left = nodes[2 * node + 3] - nodes[2 * node + 1];
      std::uint32_t variables = 0;
      if (kind >= Kind::Decision && kind < Kind::Not) [[likely]] {
        if (child[0] + child[1] <= kTrue) return false;
        const std::uint32_t first = visit(child[0]);
        const std::uint32_t second = visit(child[1]);
        for (child += 2, left -= 2; left > 4; left -= 4, child += 4) {
          variables += visit(child[0]) + visit(child[1]) + visit(child[2]) + visit(child[3]);
          if (variables > most) return false;
        }
        variables += sum_of_few(child, left, visit);
        const std::uint32_t if_decision = -static_cast<std::uint32_t>(kind == Kind::Decision);
        const std::uint32_t larger = std::max(first & ~kConstant, second & ~kConstant);
        variables += ((first + second) & ~if_decision) | ((larger + kPerVariable) & if_decision);
      } else if (kind == Kind::Literal) {
        if (!is_new(nodes[2 * node] / 16)) return false;
        variables = kPerVariable;
      } else {
        for (; left > 0; --left) variables = std::max(variables, visit(*child++));
      }
      if (variables > most) return false;
      least[node] = variables;
    }
    return true;
  }

  /// Once the bound holds.
  [[nodiscard]] bool has_orphans() {
    Mark* const has_parent = has_parent_.data() + 1;
    has_parent[kFalse] = has_parent[kTrue] = has_parent[arrays_.root] = Mark::Yes;
    return std::memchr(has_parent, static_cast<int>(Mark::No), has_parent_.size() - 1) != nullptr;
  }

 private:
  /// A store of a plain byte could change any other value, for all the compiler knows.
  enum class Mark : std::uint8_t { No, Yes };

  /// Both are beyond any scope, so the bound also refuses a late child and a misplaced constant.
  static constexpr std::uint32_t kNotYet = 1U << 27U;
  static constexpr std::uint32_t kConstant = 1U << 28U;
  static_assert(kMaxVariables < kNotYet);

  /// Of up to four children. A place beyond the last becomes the index -1.
  static std::uint32_t sum_of_few(const NodeId* children, std::size_t count, auto visit) {
    static constexpr std::array<std::ptrdiff_t, 2 * kEdgesReadAhead> kBeyond{0,  0,  0,  0,
                                                                             -1, -1, -1, -1};
    const std::ptrdiff_t* const beyond = kBeyond.data() + kEdgesReadAhead - count;
    const auto part = [&](std::size_t at) {
      return visit(std::ptrdiff_t{children[at]} | beyond[at]);
    };
    return part(0) + part(1) + part(2) + part(3);
  }

  bool is_new(std::uint32_t code) {
    const std::size_t word = code / 64;
    if (word >= literals_.size()) literals_.resize(word + word / 2 + 64);
    const std::uint64_t bit = std::uint64_t{1} << (code % 64);
    return ((literals_[word] ^= bit) & bit) != 0;
  }

  const BinaryArrays& arrays_;
  /// Both by node, after a place for the index -1. The first has the fewest variables that a node
  /// has if it is decomposable.
  Buffer<std::uint32_t> least_;
  std::vector<Mark> has_parent_;
  std::vector<std::uint64_t> literals_;
};

}  // namespace

Soundness check_arrays(const BinaryArrays& arrays, const Variables& variables, bool vouched) {
  const auto& [nodes, edges, root] = arrays;
  const auto count = static_cast<NodeId>(nodes.size() / 2 - 1);
  constexpr std::array<std::uint32_t, 4> kConstants{static_cast<std::uint32_t>(Kind::False), 0,
                                                    static_cast<std::uint32_t>(Kind::True), 0};
  if (!std::ranges::equal(nodes.first(4), kConstants) || nodes[5] != 0 ||
      nodes.back() != edges.size() || root >= count ||
      !TRACEKC_WIDEST(have_right_shapes, 256)(nodes, variables.count)) {
    return Soundness::BadNodes;
  }
  if (TRACEKC_WIDEST(largest_child, 256)(edges) >= count) return Soundness::BadEdges;
  VariableBound bound(arrays);
  if (!(vouched ? bound.holds<1>(variables.scope_size()) : bound.holds<0>(0)))
    return Soundness::BadEdges;
  return bound.has_orphans() ? Soundness::HasOrphans : Soundness::Sound;
}

}  // namespace tracekc
#endif
