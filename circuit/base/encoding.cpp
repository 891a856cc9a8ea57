#include "circuit/base/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <cstdint>
#include <optional>
#include <string_view>

#include "circuit/base/error.hpp"

namespace tracekc {
namespace {

using namespace std::string_view_literals;

/// By the byte-order mark or, without one, by the NULs beside the first two characters.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe"sv)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff"sv)) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return nullptr;
}

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

bool is_binary(std::string_view bytes) {
  return bytes.substr(0, 64).find('\0') != std::string_view::npos;
}

bool is_ascii(std::string_view bytes) {
  unsigned char all = 0;
  for (const char byte : bytes) all |= static_cast<unsigned char>(byte);
  return all < 0x80;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r') {
      text[kept++] = text[at];
    } else if (text[at + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

bool needs_decoding(std::string_view bytes) {
  if (wide_encoding(bytes) != nullptr) return true;
  if (is_binary(bytes)) return false;
  // In pieces, so that the second look at each finds it in the cache.
  constexpr std::size_t kPiece = 1U << 14U;
  for (std::size_t at = 0; at < bytes.size(); at += kPiece) {
    const std::string_view piece = bytes.substr(at, kPiece);
    if (piece.find('\r') != std::string_view::npos || !is_ascii(piece)) return true;
  }
  return false;
}

std::string decode_text(std::string bytes, const std::string& name) {
  if (const char* encoding = wide_encoding(bytes)) {
    auto text = to_utf8(bytes, encoding);
    if (!text) throw InputError(fmt::format("{}: the {} text is damaged", name, encoding));
    bytes = std::move(*text);
  } else if (is_binary(bytes)) {
    return bytes;
  } else if (!is_ascii(bytes)) {
    // Windows-1252 is Latin-1 with printable characters in place of most control codes.
    for (const char* narrow : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
      if (auto text = to_utf8(bytes, narrow)) {
        bytes = std::move(*text);
        break;
      }
    }
  }
  if (bytes.starts_with("\xef\xbb\xbf"sv)) bytes.erase(0, 3);
  unify_line_ends(bytes);
  return bytes;
}

}  // namespace tracekc
