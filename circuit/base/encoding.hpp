#pragma once

#include <string>
#include <string_view>

namespace tracekc {

/// False where `decode_text` is sure to leave `bytes` as they are.
[[nodiscard]] bool needs_decoding(std::string_view bytes);

/// Text in UTF-8, UTF-16, UTF-32 or Latin-1, as UTF-8 with LF line ends and no byte-order mark.
/// Other data with a NUL among its first bytes is binary and comes back as it is.
[[nodiscard]] std::string decode_text(std::string bytes, const std::string& name);

}  // namespace tracekc
