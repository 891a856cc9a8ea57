#include "circuit/bitmap_check.hpp"

#include <algorithm>
#include <vector>

#include "circuit/structure.hpp"

namespace tracekc {
namespace {

class BitmapCheck {
 public:
  explicit BitmapCheck(const Circuit& circuit)
      : circuit_(circuit), nodes_(circuit.num_nodes()), ranks_(largest_variable(circuit) + 1) {}

  bool run(const Budget& budget) {
    constexpr std::size_t kWidest = 512;
    width_ = (prepare() + 63) / 64;
    if (width_ > kWidest) return false;
    const std::size_t most_words = 2 * circuit_.num_edges() + (1U << 19U);
    for (NodeId node = kTrue + 1; node < circuit_.num_nodes(); ++node) {
      if (node % 16384 == 0) budget.check();
      if (circuit_.kind(node) == Kind::Literal) continue;
      if (words_.size() > most_words || !add_node(node)) return false;
    }
    return true;
  }

 private:
  static constexpr std::uint32_t kGate = 1U << 31U;
  static constexpr std::uint32_t kConstant = ~0U;

  struct Node {
    /// The rank of a literal's variable, or kGate with the number of a bitmap.
    std::uint32_t place = kConstant;
    NodeId last_parent = kFalse;
  };
  /// The words of a bitmap that may not be zero.
  struct Window {
    std::uint32_t begin = ~0U;
    std::uint32_t end = 0;
  };

  /// Ranks the variables by first use, which keeps windows narrow, and returns their number.
  std::uint32_t prepare() {
    std::uint32_t count = 0;
    const auto rank_of = [&](NodeId node) {
      std::uint32_t& rank = ranks_[circuit_.variable(node)];
      if (rank == 0) rank = ++count;
      return rank - 1;
    };
    Node* const nodes = nodes_.data();
    for (NodeId node = kTrue + 1; node < circuit_.num_nodes(); ++node) {
      for (const NodeId child : circuit_.children(node)) {
        if (nodes[child].last_parent == kFalse && circuit_.kind(child) == Kind::Literal) {
          nodes[child].place = rank_of(child);
        }
        nodes[child].last_parent = node;
      }
      if (circuit_.kind(node) == Kind::Decision) rank_of(node);
    }
    return count;
  }

  std::uint32_t empty_bitmap() {
    if (free_.empty()) {
      free_.push_back(static_cast<std::uint32_t>(windows_.size()));
      windows_.push_back({});
      words_.resize(words_.size() + width_);
      std::fill(words_.end() - width_, words_.end(), 0);
    }
    const std::uint32_t bitmap = free_.back();
    free_.pop_back();
    return bitmap;
  }

  /// Returns the bits that were there already.
  std::uint64_t add_gate(std::uint64_t* own, Node& child, NodeId parent) {
    const std::uint32_t bitmap = child.place - kGate;
    const Window window = windows_[bitmap];
    std::uint64_t* const other = &words_[bitmap * width_];
    std::uint64_t shared = 0;
    for (std::size_t word = window.begin; word < window.end; ++word) {
      shared |= own[word] & other[word];
      own[word] |= other[word];
    }
    if (child.last_parent == parent) {
      child.last_parent = kFalse;
      spent_.push_back(bitmap);
    }
    return shared;
  }

  bool add_node(NodeId node) {
    const std::uint32_t bitmap = empty_bitmap();
    std::uint64_t* const own = &words_[bitmap * width_];
    Node* const nodes = nodes_.data();
    Window window;
    const auto add_rank = [&](std::uint32_t rank) {
      const std::uint64_t before = own[rank / 64];
      own[rank / 64] = before | std::uint64_t{1} << (rank % 64);
      window = {std::min(window.begin, rank / 64), std::max(window.end, rank / 64 + 1)};
      return before & std::uint64_t{1} << (rank % 64);
    };
    std::uint64_t shared = 0;
    for (const NodeId child : circuit_.children(node)) {
      const std::uint32_t place = nodes[child].place;
      if (place < kGate) {
        shared |= add_rank(place);
      } else if (place != kConstant) {
        const Window other = windows_[place - kGate];
        window = {std::min(window.begin, other.begin), std::max(window.end, other.end)};
        shared |= add_gate(own, nodes[child], node);
      }
    }
    const Kind kind = circuit_.kind(node);
    if (kind == Kind::DeterministicOr) shared = 0;
    if (kind == Kind::Decision) shared = add_rank(ranks_[circuit_.variable(node)] - 1);
    windows_[bitmap] = window;
    nodes[node].place = kGate + bitmap;
    // Only now, since a child may occur twice.
    for (const std::uint32_t spent : spent_) {
      std::uint64_t* const words = &words_[spent * width_];
      std::fill(words + windows_[spent].begin, words + windows_[spent].end, 0);
    }
    free_.append(spent_);
    spent_.clear();
    return shared == 0;
  }

  const Circuit& circuit_;
  std::vector<Node> nodes_;
  /// By variable, one more than its rank.
  std::vector<std::uint32_t> ranks_;
  std::size_t width_ = 0;
  Buffer<std::uint64_t> words_;
  Buffer<Window> windows_;
  Buffer<std::uint32_t> free_;
  Buffer<std::uint32_t> spent_;
};

}  // namespace

bool bitmaps_prove_decomposable(const Circuit& circuit, const Budget& budget) {
  return BitmapCheck(circuit).run(budget);
}

}  // namespace tracekc
