#pragma once

#include <optional>
#include <vector>

#include "query/detail/setting.hpp"

namespace tracekc::detail {

/// The literals that hold in every model of a d-DNNF that agrees with `assumed`, ascending, in
/// linear time. Empty where there is no such model.
[[nodiscard]] std::optional<std::vector<Lit>> forced_literals(const Circuit& dnnf,
                                                              const Assumed& assumed,
                                                              const Budget& budget);

}  // namespace tracekc::detail
