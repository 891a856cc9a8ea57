#include "compiler/search/brancher.hpp"

#include <limits>

namespace tracekc::search {
namespace {

/// Without the instruction, which not every x86-64 has, the compiler would call a library function.
std::uint32_t count_bits(Bits bits) {
  bits -= (bits >> 1U) & 0x5555555555555555ULL;
  bits = (bits & 0x3333333333333333ULL) + ((bits >> 2U) & 0x3333333333333333ULL);
  bits = (bits + (bits >> 4U)) & 0x0F0F0F0F0F0F0F0FULL;
  return static_cast<std::uint32_t>((bits * 0x0101010101010101ULL) >> 56U);
}

constexpr std::uint32_t kMaxCandidates = 1024;

}  // namespace

Brancher::Brancher(const Incidence& incidence, const std::vector<std::uint32_t>& depths,
                   const BranchingWeights& weights)
    : incidence_(&incidence), weights_(weights), places_(1) {
  for (const std::uint32_t depth : depths) {
    std::uint32_t occurrences = 0;
    for (const Cell& cell : incidence.neighbours(static_cast<Var>(places_.size()))) {
      occurrences += count_bits(cell.bits);
    }
    places_.push_back({depth, occurrences});
  }
}

Var Brancher::choose(Component component, const ComponentSplitter& splitter,
                     const sat::Solver& solver) {
  Var best = 0;
  double best_score = -std::numeric_limits<double>::infinity();
  std::uint32_t candidates = 0;
  const bool strict = weights_.depth >= 1e6;
  each_word(component, incidence_->variable_words(), [&](std::uint32_t word, Bits bits) {
    for (bits &= incidence_->shown(word); bits != 0; bits &= bits - 1) {
      const Var variable = lowest_item(word, bits);
      const Place place = places_[variable];
      if (strict && best != 0 && place.depth > places_[best].depth) return false;
      ++candidates;
      double score = weights_.activity * solver.activity(variable) - weights_.depth * place.depth;
      if (score + place.occurrences <= best_score) continue;
      std::uint32_t occurrences = 0;
      const auto cells = incidence_->neighbours(variable);
      for (const Cell& cell : cells)
        occurrences += count_bits(cell.bits & splitter.left(cell.word));
      ticks_ += 1 + cells.size() / 2;
      score += occurrences;
      if (score <= best_score) continue;
      best = variable;
      best_score = score;
    }
    return candidates < kMaxCandidates;
  });
  ticks_ += candidates / 2;
  return best;
}

}  // namespace tracekc::search
