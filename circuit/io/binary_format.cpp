#include "circuit/io/binary_format.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>
#include <vector>

#include "circuit/builder.hpp"
#include "circuit/io/binary_variables.hpp"
#include "circuit/io/raw_circuit.hpp"
#include "circuit/structure.hpp"

namespace tracekc {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::uint32_t kBinaryVersion = 1;
constexpr std::uint32_t kVouchedDecomposable = 1;

/// The nodes, the edges, the variables and the XXH3 hash of all that comes before it follow.
struct BinaryHeader {
  std::array<char, 8> magic;
  std::uint32_t version;
  std::uint32_t flags;
  std::uint32_t nodes;
  std::uint32_t root;
  std::uint64_t edges;
  std::uint64_t variable_bytes;
};
static_assert(sizeof(BinaryHeader) == 40);

template <class T>
std::string_view bytes_of(const T* data, std::size_t count) {
  return {reinterpret_cast<const char*>(data), count * sizeof(T)};
}

class Checksum {
 public:
  Checksum() { XXH3_64bits_reset(&state_); }

  void add(std::string_view bytes) { XXH3_64bits_update(&state_, bytes.data(), bytes.size()); }
  [[nodiscard]] std::uint64_t value() const { return XXH3_64bits_digest(&state_); }

 private:
  XXH3_state_t state_{};
};

/// Faults on fresh pages, one at a time, would take longer than all the rest of loading.
void fault_in([[maybe_unused]] char* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  constexpr std::size_t kAlignment = 1U << 16U;
  void* aligned = start;
  if (std::align(kAlignment, kAlignment, aligned, bytes) == nullptr) return;
  madvise(aligned, bytes / kAlignment * kAlignment, MADV_HUGEPAGE);
  madvise(aligned, bytes / kAlignment * kAlignment, MADV_POPULATE_WRITE);
#endif
}

/// Moves `count` items from the front of `bytes`, in pieces that stay in the cache between being
/// hashed and being copied.
template <class T>
void take_array(std::string_view& bytes, std::size_t count, Buffer<T>& items, Checksum& checksum) {
  items.resize(count);
  auto* to = reinterpret_cast<char*>(items.data());
  fault_in(to, count * sizeof(T));
  for (std::size_t left = count * sizeof(T); left > 0;) {
    const std::string_view piece = bytes.substr(0, std::min<std::size_t>(left, 1U << 16U));
    checksum.add(piece);
    to = std::copy(piece.begin(), piece.end(), to);
    bytes.remove_prefix(piece.size());
    left -= piece.size();
  }
}

/// Checks what passes rely on. The arrays are known to be laid out soundly.
class NodeCheck {
 public:
  NodeCheck(const Circuit& circuit, bool vouched)
      : circuit_(circuit),
        most_(vouched ? circuit.variables().scope_size() : kUnbounded),
        least_(circuit.num_nodes()),
        reached_(circuit.num_nodes()) {}

  /// The first node that is at fault, or kFalse.
  NodeId find_fault() {
    reached_[kFalse] = reached_[kTrue] = reached_[circuit_.root()] = 1;
    for (NodeId node = kTrue + 1; node < circuit_.num_nodes(); ++node) {
      if (!is_sound(node)) return node;
    }
    return kFalse;
  }

  [[nodiscard]] bool all_have_parents() const {
    return std::memchr(reached_.data(), 0, reached_.size()) == nullptr;
  }

 private:
  static constexpr std::uint64_t kUnbounded = ~std::uint64_t{0};

  bool is_sound(NodeId node) {
    const auto children = circuit_.children(node);
    const Kind kind = circuit_.kind(node);
    if (kind == Kind::Literal) return children.empty() && is_sound_literal(node);
    if (kind == Kind::Decision) return children.size() == 2 && is_sound_decision(node);

    const bool binary = kind == Kind::Xor || kind == Kind::Equiv;
    const bool fits = kind == Kind::Not ? children.size() == 1
                                        : (binary ? children.size() == 2 : children.size() >= 2);
    if (!fits || kind < Kind::And || kind > Kind::DeterministicOr ||
        circuit_.literal(node) != Lit()) {
      return false;
    }
    std::uint32_t* const least = least_.data();
    std::uint8_t* const reached = reached_.data();
    std::uint64_t sum = 0;
    for (const NodeId child : children) {
      if (child - 2 >= node - 2) return false;
      sum += least[child];
      reached[child] = 1;
    }
    if (kind == Kind::DeterministicOr) {
      sum = least[std::ranges::max(children, {}, [&](NodeId child) { return least[child]; })];
    }
    return bound(node, sum);
  }

  bool is_sound_literal(NodeId node) {
    if (!is_declared(circuit_.variable(node))) return false;
    const std::uint32_t code = circuit_.literal(node).code();
    if (code >= seen_literals_.size()) seen_literals_.resize(code + 1);
    if (seen_literals_[code]) return false;
    seen_literals_[code] = true;
    return bound(node, 1);
  }

  bool is_sound_decision(NodeId node) {
    const NodeId low = circuit_.low(node);
    const NodeId high = circuit_.high(node);
    const bool folds = (low | high) <= kTrue && (low & high) == kFalse;
    if (std::max(low, high) >= node || folds || !circuit_.literal(node).positive() ||
        !is_declared(circuit_.variable(node))) {
      return false;
    }
    reached_[low] = reached_[high] = 1;
    return bound(node, std::uint64_t{std::max(least_[low], least_[high])} + 1);
  }

  [[nodiscard]] bool is_declared(Var variable) const {
    return variable - 1 < circuit_.variables().count;
  }

  // No decomposable node has more variables than the scope. That keeps the counts of a forged file
  // as small as those of a true one, at a fraction of the cost of the full check.
  bool bound(NodeId node, std::uint64_t variables) {
    least_[node] = static_cast<std::uint32_t>(variables);
    return variables <= most_;
  }

  const Circuit& circuit_;
  std::uint64_t most_;
  /// The fewest variables that each node has if it is decomposable.
  std::vector<std::uint32_t> least_;
  std::vector<std::uint8_t> reached_;
  std::vector<bool> seen_literals_;
};

Circuit reachable_part(const Circuit& circuit) {
  CircuitBuilder builder;
  std::vector<NodeId> copies(circuit.num_nodes());
  std::vector<NodeId> children;
  for (NodeId node = 0; node < circuit.num_nodes(); ++node) {
    children.clear();
    for (const NodeId child : circuit.children(node)) children.push_back(copies[child]);
    copies[node] = builder.rebuild(circuit, node, children);
  }
  return std::move(builder).finish(copies[circuit.root()], circuit.variables());
}

}  // namespace

void BinaryFormat::write(const Circuit& circuit, bool decomposable, Output& out) {
  const std::string variables = pack_variables(circuit.variables());
  BinaryHeader header{{},
                      kBinaryVersion,
                      decomposable ? kVouchedDecomposable : 0,
                      circuit.num_nodes(),
                      circuit.root(),
                      circuit.num_edges(),
                      variables.size()};
  std::ranges::copy(kMagic, header.magic.begin());
  Checksum checksum;
  for (const std::string_view part :
       {bytes_of(&header, 1), bytes_of(circuit.nodes_.data(), circuit.nodes_.size()),
        bytes_of(circuit.edges_.data(), circuit.edges_.size()), std::string_view(variables)}) {
    checksum.add(part);
    out << part;
  }
  const std::uint64_t sum = checksum.value();
  out << bytes_of(&sum, 1);
}

bool BinaryFormat::is_laid_out(const Circuit& circuit) {
  const auto& nodes = circuit.nodes_;
  bool ascending = true;
  for (std::size_t at = 1; at < nodes.size(); ++at) {
    ascending &= nodes[at - 1].first <= nodes[at].first;
  }
  return ascending && nodes[kFalse].tag == Circuit::tag_of(Kind::False) &&
         nodes[kTrue].tag == Circuit::tag_of(Kind::True) && nodes[kTrue + 1].first == 0 &&
         nodes[nodes.size() - 1].first == circuit.num_edges() &&
         circuit.root() < circuit.num_nodes();
}

Circuit BinaryFormat::read(const Source& source, const ReadOptions& options) {
  const auto damaged = [&](std::string_view cause) {
    return InputError(
        fmt::format("{}: the file is damaged: {}; copy or compile it again", source.name(), cause));
  };
  std::string_view bytes = source.content();
  BinaryHeader header{};
  std::uint64_t stored_sum = 0;
  if (bytes.size() < sizeof header + sizeof stored_sum) throw damaged("it is cut short");
  std::memcpy(&header, bytes.data(), sizeof header);
  if (header.version != kBinaryVersion) {
    throw InputError(
        fmt::format("{}: the format has version {}, but only {} is known; update tracekc",
                    source.name(), header.version, kBinaryVersion));
  }
  if (header.nodes < 2 || header.nodes > kMaxNodes || header.edges > kMaxEdges ||
      header.variable_bytes > ~std::uint64_t{0} / 2 || header.flags > kVouchedDecomposable) {
    throw damaged("its header is invalid");
  }
  const std::uint64_t length = sizeof header + (header.nodes + 1) * sizeof(Circuit::Node) +
                               header.edges * sizeof(NodeId) + header.variable_bytes +
                               sizeof stored_sum;
  if (length != bytes.size()) {
    throw damaged(fmt::format("it is {}, with {} bytes of {}",
                              length > bytes.size() ? "cut short" : "too long", bytes.size(),
                              length));
  }

  Checksum checksum;
  checksum.add(bytes.substr(0, sizeof header));
  bytes.remove_prefix(sizeof header);
  Circuit circuit;
  take_array(bytes, header.nodes + 1, circuit.nodes_, checksum);
  take_array(bytes, header.edges, circuit.edges_, checksum);
  std::memcpy(&stored_sum, bytes.data() + header.variable_bytes, sizeof stored_sum);
  bytes.remove_suffix(sizeof stored_sum);
  checksum.add(bytes);
  if (checksum.value() != stored_sum) throw damaged("its checksum is wrong");

  auto variables = unpack_variables(bytes);
  if (!variables) throw damaged("its variables are invalid");
  circuit.variables_ = std::move(*variables);
  circuit.root_ = header.root;
  if (!is_laid_out(circuit)) throw damaged("its nodes are invalid");
  const bool vouched = header.flags == kVouchedDecomposable;
  NodeCheck check(circuit, vouched);
  if (const NodeId node = check.find_fault(); node != kFalse) {
    throw damaged(fmt::format("node {} is invalid", node));
  }
  if (!check.all_have_parents()) circuit = reachable_part(circuit);
  if (options.check && !vouched) {
    if (const auto overlap = find_overlap(circuit, options.budget)) {
      throw InputError(source.name() + ": " + not_decomposable(overlap->node, overlap->variable));
    }
  }
  return circuit;
}

}  // namespace tracekc
