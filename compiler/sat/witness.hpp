#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/sat/propagator.hpp"

namespace tracekc::sat {

/// A model of the clauses that is repaired, not searched for anew, when the assignment departs
/// from it. Each long clause leans on one literal that the model makes true, so a repair looks only
/// at the clauses that lean on a flipped literal. Propagation takes care of the binary clauses.
class Witness {
 public:
  /// `clauses` must outlive the witness.
  Witness(Var variables, const LiteralLists& clauses);

  /// Takes the propagator's total assignment as the first model.
  void start(const Propagator& propagator);
  [[nodiscard]] bool holds(Lit literal) const { return truth_[literal.code()] != 0; }
  /// One literal for each variable.
  [[nodiscard]] std::vector<Lit> model() const;

  /// Begins a repair anew from this place of the trail; all before it agrees with the model.
  void rewind(std::size_t trail_index) {
    next_literal_ = trail_index;
    next_clause_ = 0;
  }
  /// An open literal of a clause that the trail, laid over the model, leaves false.
  /// No literal (`Lit()`) where there is no such clause: the two together are then a model.
  [[nodiscard]] Lit next_repair(const Propagator& propagator);
  /// Lays `literals` over the model, once `next_repair` has found nothing to mend.
  void adopt(std::span<const Lit> literals);
  /// The literals that the last `adopt` made true.
  [[nodiscard]] std::span<const Lit> flipped() const { return flipped_; }

  [[nodiscard]] std::uint64_t ticks() const { return ticks_; }

 private:
  void lean(std::uint32_t clause);
  [[nodiscard]] Lit cheapest_flip(const Propagator& propagator, std::span<const Lit> clause) const;

  const LiteralLists* clauses_;
  std::vector<std::uint16_t> truth_;
  std::vector<Buffer<std::uint32_t>> leaning_;
  std::vector<Lit> flipped_;
  std::size_t next_literal_ = 0;
  std::size_t next_clause_ = 0;
  std::uint64_t ticks_ = 0;
};

}  // namespace tracekc::sat
