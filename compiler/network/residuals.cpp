#include "compiler/network/residuals.hpp"

#include <algorithm>
#include <iterator>
#include <string_view>
#include <unordered_map>

namespace tracekc {

std::vector<double> parameters_of(const Factor& factor) {
  std::vector<double> values;
  std::ranges::copy_if(factor.values, std::back_inserter(values),
                       [](double value) { return value != 0 && value != 1; });
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

FactorResiduals::FactorResiduals(const Network& network, const Factor& factor)
    : constants_(parameters_of(factor)), ids_(factor.scope.size() + 1), functions_(ids_.size()) {
  constants_.insert(constants_.begin(), {0, 1});
  ids_.back().reserve(factor.values.size());
  for (const double value : factor.values) {
    const auto parameter = [&] {
      const auto found = std::lower_bound(constants_.begin() + 2, constants_.end(), value);
      return static_cast<std::uint32_t>(found - constants_.begin());
    };
    ids_.back().push_back(value == 0 ? kZero : value == 1 ? kOne : parameter());
  }

  for (std::size_t level = factor.scope.size(); level-- > 0;) {
    const State size = network.variables[factor.scope[level]].size;
    std::unordered_map<std::string_view, std::uint32_t> function_ids;
    for (std::span<const std::uint32_t> rest = ids_[level + 1]; !rest.empty();
         rest = rest.subspan(size)) {
      const std::span<const std::uint32_t> row = rest.first(size);
      if (is_constant(row[0]) && std::ranges::count(row, row[0]) == size) {
        ids_[level].push_back(row[0]);
        continue;
      }
      const std::string_view bytes(reinterpret_cast<const char*>(row.data()), row.size_bytes());
      const std::size_t next_id = constants_.size() + function_ids.size();
      ids_[level].push_back(function_ids.try_emplace(bytes, next_id).first->second);
    }
    functions_[level] = static_cast<std::uint32_t>(function_ids.size());
  }
}

}  // namespace tracekc
