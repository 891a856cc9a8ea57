#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tracekc {

/// The most that an archive or a pipe may hold.
inline constexpr std::size_t kMaxUnpackedBytes = std::size_t{8} << 30U;

[[nodiscard]] bool is_archive(std::string_view bytes);

/// What a gz, xz or zst archive holds; other bytes come back as they are.
/// Throws an InputError that names `name` where the archive is cut short, fails its checksum or
/// is beyond a limit, and for a zip, bzip2 or tar archive.
[[nodiscard]] std::string decompress(std::string bytes, const std::string& name);

}  // namespace tracekc
