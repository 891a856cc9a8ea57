#include "circuit/dense_check.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include "circuit/structure.hpp"

#define TRACEKC_BRIEF_SIMD
#include "circuit/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "circuit/dense_check.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tracekc::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<std::uint8_t> kBytes;
constexpr std::size_t kVectorBytes = hn::MaxLanes(kBytes);

/// Bitmaps of `kVectors` vectors, which a node gathers in registers. A literal needs none of its
/// own: it is a window on a strip of zeros with one bit in the middle. So every edge is the same
/// few instructions, and nothing is ever cleared.
template <std::size_t kVectors>
class DenseCheck {
 public:
  /// `ranks` numbers the mentioned variables from 1, and the bitmaps have room for all.
  DenseCheck(const Circuit& circuit, std::span<const std::uint32_t> ranks)
      : circuit_(circuit), of_variable_(ranks.size(), kEmpty) {
    resize(kStrips);
    std::fill_n(bytes_, kStrips, 0);
    for (std::size_t bit = 0; bit < 8; ++bit) bytes_[(bit + 2) * kWidth] = 1U << bit;
    for (Var variable = 1; variable < ranks.size(); ++variable) {
      const std::uint32_t rank = ranks[variable] - 1;
      if (ranks[variable] != 0) of_variable_[variable] = (rank % 8 + 2) * kWidth - rank / 8;
    }
  }

  bool run(const Budget& budget) {
    nodes_ = Buffer<Node>(circuit_.num_nodes(), {kEmpty, kNever});
    const NodeId* const edges = circuit_.children(kFalse).data();
    HWY_UNROLL(4)
    for (std::uint32_t edge = 0, count = circuit_.num_edges(); edge < count; ++edge) {
      nodes_[edges[edge]].last_edge = edge;
    }
    nodes_[kFalse].last_edge = nodes_[kTrue].last_edge = kNever;

    const std::size_t most_bytes =
        std::min<std::size_t>(16 * circuit_.num_edges() + (1U << 22U), 1U << 31U);
    for (NodeId node = kTrue + 1; node < circuit_.num_nodes(); node += kBatch) {
      if (node % (64 * kBatch) == kTrue + 1) budget.check();
      if (size_ > most_bytes) return false;
      make_room();
      if (!add_nodes(node, std::min(node + kBatch, circuit_.num_nodes()))) return false;
    }
    return true;
  }

 private:
  static constexpr std::uint32_t kWidth = kVectors * kVectorBytes;
  static constexpr std::uint32_t kEmpty = 0;
  static constexpr std::uint32_t kStrips = 10 * kWidth;
  static constexpr std::uint32_t kNever = ~0U;
  static constexpr NodeId kBatch = 128;

  struct Node {
    /// Where its bitmap starts in `bytes_`.
    std::uint32_t bitmap;
    /// The edge after which the bitmap is free.
    std::uint32_t last_edge;
  };

  /// A bitmap that straddles cache lines takes twice as long to load.
  void resize(std::size_t size) {
    constexpr std::size_t kLine = 64;
    const auto skipped = static_cast<std::size_t>(bytes_ - storage_.data());
    storage_.resize(size + kLine);
    bytes_ = storage_.data() + -reinterpret_cast<std::uintptr_t>(storage_.data()) % kLine;
    if (bytes_ != storage_.data() + skipped) std::memmove(bytes_, storage_.data() + skipped, size_);
    size_ = size;
  }

  void make_room() {
    if (free_count_ >= kBatch) return;
    auto bitmap = static_cast<std::uint32_t>(size_);
    resize(size_ + (kBatch - free_count_) * kWidth);
    free_.resize(size_ / kWidth);
    for (; free_count_ < kBatch; bitmap += kWidth) free_[free_count_++] = bitmap;
  }

  bool add_nodes(NodeId begin, NodeId end) {
    const NodeId* const edges = circuit_.children(kFalse).data();
    std::uint8_t* const bytes = bytes_;
    Node* const nodes = nodes_.data();
    std::uint32_t* free = free_.data() + free_count_;
    auto faults = hn::Zero(kBytes);
    for (NodeId node = begin; node < end; ++node) {
      const Kind kind = circuit_.kind(node);
      const std::uint32_t tested = of_variable_[circuit_.variable(node)];
      if (kind == Kind::Literal) {
        nodes[node] = {tested, kNever};
        continue;
      }
      auto shared = hn::Zero(kBytes);
      decltype(shared) own[kVectors];  // NOLINT(*-avoid-c-arrays): a template drops its attributes
      HWY_UNROLL(16)
      for (auto& vector : own) vector = shared;
      for (const NodeId& child : circuit_.children(node)) {
        const Node below = nodes[child];
        HWY_UNROLL(16)
        for (std::size_t at = 0; at < kVectors; ++at) {
          const auto other = hn::LoadU(kBytes, bytes + below.bitmap + at * kVectorBytes);
          shared = hn::OrAnd(shared, own[at], other);
          own[at] = hn::Or(own[at], other);
        }
        *free = below.bitmap;
        free += below.last_edge == &child - edges ? 1 : 0;
      }
      const bool may_share = kind == Kind::Decision || kind == Kind::DeterministicOr;
      faults = hn::OrAnd(faults, shared, hn::Set(kBytes, may_share ? 0 : 0xFF));
      const std::uint32_t bitmap = nodes[node].bitmap = *--free;
      HWY_UNROLL(16)
      for (std::size_t at = 0; at < kVectors; ++at) {
        const auto variable = hn::LoadU(kBytes, bytes + tested + at * kVectorBytes);
        faults = hn::OrAnd(faults, own[at], variable);
        hn::StoreU(hn::Or(own[at], variable), kBytes, bytes + bitmap + at * kVectorBytes);
      }
    }
    free_count_ = static_cast<std::size_t>(free - free_.data());
    return hn::AllTrue(kBytes, hn::Eq(faults, hn::Zero(kBytes)));
  }

  const Circuit& circuit_;
  Buffer<std::uint8_t> storage_;
  /// The empty bitmap, the strips, and the bitmaps of gates.
  std::uint8_t* bytes_ = nullptr;
  std::size_t size_ = 0;
  std::vector<std::uint32_t> of_variable_;
  Buffer<Node> nodes_;
  Buffer<std::uint32_t> free_;
  std::size_t free_count_ = 0;
};

template <std::size_t kVectors, std::size_t... kWider>
bool check_in_narrowest(const Circuit& circuit, std::span<const std::uint32_t> ranks,
                        std::size_t count, const Budget& budget) {
  if (count <= 8 * kVectors * kVectorBytes) return DenseCheck<kVectors>(circuit, ranks).run(budget);
  if constexpr (sizeof...(kWider) > 0) {
    return check_in_narrowest<kWider...>(circuit, ranks, count, budget);
  }
  return false;
}

bool check_densely(const Circuit& circuit, std::span<const std::uint32_t> ranks, std::size_t count,
                   const Budget& budget) {
  return check_in_narrowest<1, 2, 3, 4, 6, 10, 16>(circuit, ranks, count, budget);
}

}  // namespace
}  // namespace tracekc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tracekc {

bool dense_bitmaps_prove_decomposable(const Circuit& circuit, const Budget& budget) {
  std::vector<std::uint32_t> ranks(largest_variable(circuit) + 1);
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node)
    ranks[circuit.variable(node)] = 1;
  std::uint32_t count = 0;
  for (std::uint32_t& rank : std::span(ranks).subspan(1)) {
    count += rank;
    rank *= count;
  }
  return TRACEKC_WIDEST(check_densely, 256)(circuit, ranks, count, budget);
}

}  // namespace tracekc
#endif
