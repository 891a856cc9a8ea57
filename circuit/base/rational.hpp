#pragma once

#include <gmpxx.h>

#include <string>
#include <string_view>

namespace tracekc {

/// The largest decimal exponent, in magnitude, that a written number may have.
inline constexpr int kMaxExponent = 100'000;

/// The exact value of a decimal (`-0.25`), a scientific number (`1e-30`) or a fraction (`1/3`).
/// Throws an InputError with the cause, to which the caller adds the place.
[[nodiscard]] mpq_class parse_rational(std::string_view text);

/// Text that `parse_rational` reads back exactly: a decimal where there is one, else a fraction.
[[nodiscard]] std::string rational_text(const mpq_class& value);

}  // namespace tracekc
