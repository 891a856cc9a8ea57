#include "circuit/base/decompress.hpp"

#include <fmt/core.h>
#include <lzma.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "circuit/base/error.hpp"

// The three libraries are called directly: each verifies its checksum, which libarchive's gzip
// filter does not, and they add little to the start-up time.

namespace tracekc {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kGzMagic = "\x1f\x8b"sv;
constexpr std::string_view kXzMagic = "\xfd\x37zXZ\0"sv;
constexpr std::string_view kZstMagic = "\x28\xb5\x2f\xfd"sv;

struct Step {
  std::size_t consumed;
  std::size_t produced;
  bool at_stream_end;
  bool damaged;
};

/// Feeds `input` to `decode(input, buffer)`, which makes one Step, until both are used up.
template <class Decode>
std::string unpack(std::string_view input, const std::string& name, const char* kind,
                   Decode decode) {
  std::string output;
  std::vector<char> buffer(1U << 17U);
  while (true) {
    const Step step = decode(input, std::span(buffer));
    if (step.damaged) throw InputError(fmt::format("{}: the {} archive is damaged", name, kind));
    input.remove_prefix(step.consumed);
    output.append(buffer.data(), step.produced);
    if (output.size() > kMaxUnpackedBytes) {
      throw InputError(fmt::format("{}: unpacks to more than the limit of {} GB", name,
                                   kMaxUnpackedBytes >> 30U));
    }
    if (step.at_stream_end && input.empty()) return output;
    if (step.consumed == 0 && step.produced == 0) {
      throw InputError(fmt::format("{}: the {} archive is cut short", name, kind));
    }
  }
}

std::string unpack_gz(std::string_view bytes, const std::string& name) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
  return unpack(bytes, name, "gz", [&](std::string_view input, std::span<char> buffer) {
    const auto offered = static_cast<uInt>(std::min<std::size_t>(input.size(), 1U << 30U));
    stream.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = static_cast<uInt>(buffer.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    const Step step{offered - stream.avail_in, buffer.size() - stream.avail_out,
                    status == Z_STREAM_END,
                    status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR};
    if (step.at_stream_end) inflateReset(&stream);
    return step;
  });
}

std::string unpack_xz(std::string_view bytes, const std::string& name) {
  lzma_stream stream{};
  if (lzma_stream_decoder(&stream, UINT64_MAX, LZMA_CONCATENATED) != LZMA_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<lzma_stream, void (*)(lzma_stream*)> guard(&stream, lzma_end);
  return unpack(bytes, name, "xz", [&](std::string_view input, std::span<char> buffer) {
    stream.next_in = reinterpret_cast<const std::uint8_t*>(input.data());
    stream.avail_in = input.size();
    stream.next_out = reinterpret_cast<std::uint8_t*>(buffer.data());
    stream.avail_out = buffer.size();
    const lzma_ret status = lzma_code(&stream, LZMA_FINISH);
    return Step{input.size() - stream.avail_in, buffer.size() - stream.avail_out,
                status == LZMA_STREAM_END,
                status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR};
  });
}

std::string unpack_zst(std::string_view bytes, const std::string& name) {
  const std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(),
                                                                        ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  return unpack(bytes, name, "zst", [&](std::string_view input, std::span<char> buffer) {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{buffer.data(), buffer.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context.get(), &out, &in);
    return Step{in.pos, out.pos, status == 0, ZSTD_isError(status) != 0};
  });
}

}  // namespace

bool is_archive(std::string_view bytes) {
  return bytes.starts_with(kGzMagic) || bytes.starts_with(kXzMagic) || bytes.starts_with(kZstMagic);
}

std::string decompress(std::string bytes, const std::string& name) {
  if (bytes.starts_with(kGzMagic)) return unpack_gz(bytes, name);
  if (bytes.starts_with(kXzMagic)) return unpack_xz(bytes, name);
  if (bytes.starts_with(kZstMagic)) return unpack_zst(bytes, name);
  return bytes;
}

}  // namespace tracekc
