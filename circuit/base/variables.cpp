#include "circuit/base/variables.hpp"

#include <algorithm>
#include <numeric>

namespace tracekc {

std::vector<Var> Variables::scope() const {
  if (shown) return *shown;
  std::vector<Var> all(count);
  std::iota(all.begin(), all.end(), Var{1});
  return all;
}

bool Variables::in_scope(Var variable) const {
  if (shown) return std::binary_search(shown->begin(), shown->end(), variable);
  return variable >= 1 && variable <= count;
}

std::string Variables::label(Var variable) const {
  const auto found = names.find(variable);
  return found == names.end() ? std::to_string(variable) : found->second;
}

}  // namespace tracekc
