#include "tools/common/weigh_queries.hpp"

#include <algorithm>

#include "query/batch.hpp"

namespace tracekc::common {

// Assuming a literal is the same as multiplying the weight of its opposite by 0.
void weigh_queries(const Circuit& circuit, std::span<const std::vector<Lit>> queries,
                   const QueryOptions& options, unsigned threads,
                   const std::function<void(Real)>& deliver) {
  std::vector<Lit> columns;
  for (const auto& literals : queries) {
    for (const Lit literal : literals) columns.push_back(~literal);
  }
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  const Tape tape(circuit, columns, options, ColumnRole::Multiplies);

  constexpr std::size_t kMostRows = 2048;
  const std::size_t chunk =
      std::clamp<std::size_t>((kMostRows << 12U) / (columns.size() + 1), 64, kMostRows);
  std::vector<double> sets;
  std::vector<Real> counts;
  for (; !queries.empty(); queries = queries.subspan(counts.size())) {
    counts.resize(std::min(chunk, queries.size()));
    sets.assign(counts.size() * columns.size(), 1);
    for (std::size_t row = 0; row < counts.size(); ++row) {
      for (const Lit literal : queries[row]) {
        const auto column = std::ranges::lower_bound(columns, ~literal) - columns.begin();
        sets[row * columns.size() + column] = 0;
      }
    }
    tape.evaluate(sets, {.counts = counts}, {threads, options.budget});
    for (const Real count : counts) deliver(count);
  }
}

}  // namespace tracekc::common
