#include "tools/common/picture.hpp"

#include "query/node_values.hpp"

namespace tracekc::common {

std::function<std::string(NodeId)> annotation_for(const Circuit& circuit, NodeFigures figures,
                                                  const QueryOptions& query) {
  std::vector<Real> counts;
  std::vector<Real> chances;
  if (figures.counts) counts = node_counts(circuit, query);
  if (figures.probabilities) chances = node_probabilities(circuit, query);
  return [counts = std::move(counts), chances = std::move(chances)](NodeId node) {
    std::string text;
    if (!counts.empty()) text = counts[node].to_string(counts[node] < Real(1e12) ? 12 : 4);
    if (!counts.empty() && !chances.empty()) text += '\n';
    if (!chances.empty()) text += chances[node].to_string(4);
    return text;
  };
}

}  // namespace tracekc::common
