#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace tracekc {

inline constexpr std::int64_t kDlddVersion = 1;
/// By Kind.
inline constexpr std::array<std::string_view, 10> kDlddWords{"",   "",    "lit",   "if",  "and",
                                                             "or", "xor", "equiv", "not", "sum"};

}  // namespace tracekc
