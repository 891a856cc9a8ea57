#include <algorithm>
#include <limits>

#include "circuit/base/error.hpp"
#include "query/detail/shares.hpp"
#include "query/marginals.hpp"

namespace tracekc {
namespace {

using detail::Dyadic;

/// The downward pass in whole numbers: how many models pass through each node. None is above the
/// total, so all have its width, and an And only adds.
class ModelFlows {
 public:
  ModelFlows(const Circuit& dnnf, const detail::Shares& shares, const detail::Assumed& assumed,
             const mpz_class& total)
      : dnnf_(dnnf),
        shares_(shares),
        assumed_(assumed),
        width_(mpz_size(total.get_mpz_t())),
        node_slots_(dnnf.num_nodes(), kNoSlot),
        literal_slots_(literal_codes(detail::last_mentioned(dnnf)), kNoSlot),
        flow_(width_),
        part_(width_) {
    add(node_slots_[dnnf.root()], mpz_limbs_read(total.get_mpz_t()));
  }

  void run(const Budget& budget) {
    for (NodeId node = dnnf_.root(); node > kTrue; --node) {
      if (node % 1024 == 0) {
        budget.check();
        budget.check_memory(pool_.size() * sizeof(mp_limb_t));
      }
      if (node_slots_[node] == kNoSlot) continue;
      std::copy_n(limbs_of(node_slots_[node]), width_, flow_.data());
      free_slots_.push_back(node_slots_[node]);
      switch (dnnf_.kind(node)) {
        case Kind::Literal: add(literal_slots_[dnnf_.literal(node).code()], flow_.data()); break;
        case Kind::And:
          for (const NodeId child : dnnf_.children(node)) add(node_slots_[child], flow_.data());
          break;
        case Kind::Decision: decision(node); break;
        default:
          for (const NodeId child : dnnf_.children(node)) {
            if (shares_.of[child].is_zero()) continue;
            take_part(shares_.of[child], shares_.of[node]);
            add(node_slots_[child], part_.data());
          }
      }
    }
  }

  /// How many models are reached by a path that mentions `literal`. The result is a `view`.
  [[nodiscard]] mpz_srcptr through(Lit literal, mpz_ptr view) const {
    const std::uint32_t code = literal.code();
    const bool reached = code < literal_slots_.size() && literal_slots_[code] != kNoSlot;
    return mpz_roinit_n(view, reached ? limbs_of(literal_slots_[code]) : pool_.data(),
                        reached ? size() : 0);
  }

 private:
  using Slot = std::uint32_t;
  static constexpr Slot kNoSlot = std::numeric_limits<Slot>::max();

  [[nodiscard]] mp_size_t size() const { return static_cast<mp_size_t>(width_); }
  [[nodiscard]] const mp_limb_t* limbs_of(Slot slot) const { return pool_.data() + slot * width_; }

  void add(Slot& slot, const mp_limb_t* amount) {
    if (slot == kNoSlot) {
      if (free_slots_.empty()) {
        free_slots_.push_back(static_cast<Slot>(pool_.size() / width_));
        pool_.resize(pool_.size() + width_);
      }
      slot = free_slots_.back();
      free_slots_.pop_back();
      std::copy_n(amount, width_, pool_.data() + slot * width_);
    } else if (width_ == 1) {
      pool_[slot] += *amount;
    } else {
      mpn_add_n(pool_.data() + slot * width_, limbs_of(slot), amount, size());
    }
  }

  void decision(NodeId node) {
    const auto send = [&](bool high, const std::vector<mp_limb_t>& amount) {
      const NodeId child = high ? dnnf_.high(node) : dnnf_.low(node);
      if (child != kTrue) add(node_slots_[child], amount.data());
      add(literal_slots_[Lit(dnnf_.variable(node), high).code()], amount.data());
    };
    const Dyadic low = shares_.of[dnnf_.low(node)];
    const Dyadic high = shares_.of[dnnf_.high(node)];
    if (low.is_zero() || assumed_.holds(dnnf_.literal(node))) return send(true, flow_);
    if (high.is_zero() || assumed_.forbids(dnnf_.literal(node))) return send(false, flow_);
    const bool high_shorter = high.limbs < low.limbs;
    take_part((high_shorter ? high : low).halved(1), shares_.of[node]);
    mpn_sub_n(flow_.data(), flow_.data(), part_.data(), size());
    send(high_shorter, part_);
    send(!high_shorter, flow_);
  }

  /// Sets `part_` to `flow_` · `part` / `whole`. The flow is a multiple of the node's own count, so
  /// the division leaves nothing over.
  void take_part(const Dyadic& part, const Dyadic& whole) {
    const int shift = whole.halvings - part.halvings;
    if (width_ == 1 && (part.limbs | whole.limbs) == 0 && shift > -64 && shift < 64) {
      const __uint128_t product = __uint128_t{flow_[0] / whole.word} * part.word;
      part_[0] = static_cast<mp_limb_t>(shift < 0 ? product >> -shift : product << shift);
      return;
    }
    const auto view_of = [](mpz_ptr view, std::span<const mp_limb_t> limbs) {
      return mpz_roinit_n(view, limbs.data(), static_cast<mp_size_t>(limbs.size()));
    };
    mpz_t first;
    mpz_t second;
    mpz_ptr result = scratch_.get_mpz_t();
    mpz_divexact(result, view_of(first, flow_), view_of(second, shares_.arena.numerator(whole)));
    mpz_mul(result, result, view_of(second, shares_.arena.numerator(part)));
    if (shift < 0) mpz_tdiv_q_2exp(result, result, static_cast<mp_bitcnt_t>(-shift));
    if (shift > 0) mpz_mul_2exp(result, result, static_cast<mp_bitcnt_t>(shift));
    const std::size_t limbs = std::min(mpz_size(result), width_);
    std::fill(std::copy_n(mpz_limbs_read(result), limbs, part_.begin()), part_.end(), 0);
  }

  const Circuit& dnnf_;
  const detail::Shares& shares_;
  const detail::Assumed& assumed_;
  /// In limbs.
  std::size_t width_;
  /// A node has a slot from its first flow until it has passed that on.
  Buffer<mp_limb_t> pool_;
  std::vector<Slot> free_slots_;
  std::vector<Slot> node_slots_;
  std::vector<Slot> literal_slots_;
  std::vector<mp_limb_t> flow_;
  std::vector<mp_limb_t> part_;
  mpz_class scratch_;
};

/// How many unassumed variables the circuit mentions.
Var open_and_mentioned(const Circuit& dnnf, const detail::Assumed& assumed) {
  std::vector<bool> seen(dnnf.variables().count + 1);
  Var count = 0;
  for (NodeId node = 0; node < dnnf.num_nodes(); ++node) {
    if (dnnf.kind(node) != Kind::Literal && dnnf.kind(node) != Kind::Decision) continue;
    const Lit literal = dnnf.literal(node);
    if (seen[literal.var()]) continue;
    seen[literal.var()] = true;
    count += assumed.holds(literal) || assumed.forbids(literal) ? 0 : 1;
  }
  return count;
}

}  // namespace

VariableCounts variable_counts(const Circuit& circuit, const QueryOptions& options) {
  const detail::Assumed assumed(circuit.variables(), options.assumptions);
  const std::vector<Var> scope = circuit.variables().scope();
  VariableCounts result{0, std::vector<mpz_class>(scope.size())};
  if (assumed.contradictory()) return result;
  const detail::Lowered dnnf(circuit, options.budget);
  const auto shares = detail::count_shares(*dnnf, assumed, detail::Keep::AllNodes, options.budget);
  const Dyadic root = shares.of[dnnf->root()];
  if (root.is_zero()) return result;
  result.models = shares.arena.count(root, shares.open);
  options.budget.check_memory(scope.size() * mpz_size(result.models.get_mpz_t()) * 8);

  // Variables that no node mentions would only make every flow longer.
  const Var mentioned = open_and_mentioned(*dnnf, assumed);
  ModelFlows flows(*dnnf, shares, assumed, shares.arena.count(root, mentioned));
  flows.run(options.budget);
  for (std::size_t at = 0; at < scope.size(); ++at) {
    detail::check_now_and_then(options.budget, at);
    const Lit literal(scope[at], true);
    mpz_class& count = result.true_in[at];
    if (assumed.holds(literal)) {
      count = result.models;
    } else if (!assumed.forbids(literal)) {
      // The paths that leave the variable out divide evenly.
      mpz_t positive;
      mpz_t negative;
      mpz_sub(count.get_mpz_t(), flows.through(literal, positive),
              flows.through(~literal, negative));
      count <<= shares.open - mentioned;
      count += result.models;
      count >>= 1U;
    }
  }
  return result;
}

}  // namespace tracekc
