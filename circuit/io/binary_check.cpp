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

}  // namespace
}  // namespace tracekc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tracekc {
namespace {

/// No decomposable node has more variables than the scope. Holding a forged file to that keeps its
/// counts as small as those of a true one, at a fraction of the cost of the full check.
class VariableBound {
 public:
  explicit VariableBound(const BinaryArrays& arrays)
      : arrays_(arrays), least_(arrays.nodes.size() / 2, kNotYet) {}

  // Kinds and numbers of children follow no pattern, so most nodes take the same branches here.
  template <std::uint32_t kPerVariable>
  [[gnu::noinline]] bool holds(std::uint32_t most) {
    std::uint32_t* const least = least_.data() + 1;
    least[-1] = 0;
    least[kFalse] = least[kTrue] = kConstant;
    const std::uint32_t* const nodes = arrays_.nodes.data();
    const NodeId* const edges = arrays_.edges.data();
    for (std::size_t node = kTrue + 1, count = least_.size() - 1; node < count; ++node) {
      const auto kind = static_cast<Kind>(nodes[2 * node] % 16);
      const NodeId* child = edges + nodes[2 * node + 1];
      std::size_t left = nodes[2 * node + 3] - nodes[2 * node + 1];
      std::uint32_t variables = 0;
      if (kind >= Kind::Decision && kind < Kind::Not) [[likely]] {
        if (child[0] + child[1] <= kTrue) return false;
        const std::uint32_t first = least[child[0]];
        const std::uint32_t second = least[child[1]];
        variables = first + second;
        for (child += 2, left -= 2; left > 4; left -= 4, child += 4) {
          variables += least[child[0]] + least[child[1]] + least[child[2]] + least[child[3]];
          if (variables > most) return false;
        }
        const std::array choices{variables + sum_of_few(child, left, least),
                                 std::max(first & ~kConstant, second & ~kConstant) + kPerVariable};
        variables = choices[kind == Kind::Decision ? 1 : 0];
      } else if (kind == Kind::Literal) {
        if (!is_new(nodes[2 * node] / 16)) return false;
        variables = kPerVariable;
      } else {
        for (; left > 0; --left) variables = std::max(variables, least[*child++]);
      }
      if (variables > most) return false;
      least[node] = variables;
    }
    return true;
  }

 private:
  /// Both are beyond any scope, so the bound also refuses a late child and a misplaced constant.
  static constexpr std::uint32_t kNotYet = 1U << 27U;
  static constexpr std::uint32_t kConstant = 1U << 28U;
  static_assert(kMaxVariables < kNotYet);

  /// Of up to four children. A place beyond the last becomes the index -1.
  static std::uint32_t sum_of_few(const NodeId* children, std::size_t count,
                                  const std::uint32_t* least) {
    static constexpr std::array<std::ptrdiff_t, 2 * kEdgesReadAhead> kBeyond{0,  0,  0,  0,
                                                                             -1, -1, -1, -1};
    const std::ptrdiff_t* const beyond = kBeyond.data() + kEdgesReadAhead - count;
    const auto part = [&](std::size_t at) {
      return least[std::ptrdiff_t{children[at]} | beyond[at]];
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
  /// After one 0, the fewest variables that each node has if it is decomposable.
  Buffer<std::uint32_t> least_;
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
  std::vector<std::uint8_t> marks(count);
  std::uint8_t* const has_parent = marks.data();
  has_parent[kFalse] = has_parent[kTrue] = has_parent[root] = 1;
#pragma GCC unroll 8
  for (const NodeId child : edges) {
    if (child >= count) return Soundness::BadEdges;
    has_parent[child] = 1;
  }
  VariableBound bound(arrays);
  if (!(vouched ? bound.holds<1>(variables.scope_size()) : bound.holds<0>(0)))
    return Soundness::BadEdges;
  return std::memchr(has_parent, 0, count) == nullptr ? Soundness::Sound : Soundness::HasOrphans;
}

}  // namespace tracekc
#endif
