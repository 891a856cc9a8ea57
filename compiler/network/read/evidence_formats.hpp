#pragma once

#include <unordered_set>

#include "compiler/network/evidence.hpp"

namespace tracekc {

/// Does what `add_observation` does, without a search where the variable is new.
class Observer {
 public:
  Observer(Evidence& evidence, const StateIndex& index) : evidence_(&evidence), index_(&index) {
    for (const Observation& known : evidence) observed_.insert(known.variable);
  }

  void add(Observation observation) {
    if (observed_.insert(observation.variable).second) {
      evidence_->push_back(observation);
    } else {
      add_observation(*evidence_, observation, *index_);
    }
  }
  /// Adds those in `A=yes,B=<5`.
  void add_pairs(std::string_view text) {
    for (const std::string_view pair : split_outside_quotes(text, ",\n")) {
      if (!pair.empty()) add(index_->observation(pair));
    }
  }

 private:
  Evidence* evidence_;
  const StateIndex* index_;
  std::unordered_set<VariableId> observed_;
};

[[nodiscard]] EvidenceRows read_uai_evidence(const Source& source, const StateIndex& index,
                                             const Diagnostics& diagnostics);
[[nodiscard]] EvidenceRows read_evidence_table(const Source& source, const StateIndex& index,
                                               const Diagnostics& diagnostics);

}  // namespace tracekc
