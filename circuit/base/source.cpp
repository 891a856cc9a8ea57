#include "circuit/base/source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "circuit/base/decompress.hpp"
#include "circuit/base/descriptor.hpp"
#include "circuit/base/encoding.hpp"

namespace tracekc {
namespace {

[[noreturn]] void cannot_read(const std::string& name) {
  throw InputError(
      fmt::format("{}: cannot read: {}", name, std::generic_category().message(errno)));
}

std::string read_all(int descriptor, const std::string& name) {
  struct stat status {};
  const bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
  const std::size_t size = regular ? static_cast<std::size_t>(status.st_size) : 0;
  const std::size_t most = std::max(size, kMaxUnpackedBytes);
  std::string bytes(regular ? size + 1 : 1U << 16U, '\0');
  std::size_t filled = 0;
  while (true) {
    if (filled == bytes.size()) bytes.resize(2 * filled < most ? 2 * filled : most + 1);
    const ssize_t got = read(descriptor, bytes.data() + filled, bytes.size() - filled);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) cannot_read(name);
    if (got > 0) filled += static_cast<std::size_t>(got);
    if (filled > most) {
      throw InputError(fmt::format("{}: longer than the limit of {} GB; give it as a file", name,
                                   kMaxUnpackedBytes >> 30U));
    }
  }
  bytes.resize(filled);
  return bytes;
}

/// The `size` bytes of a file with a NUL after them, or null where it cannot be mapped.
std::shared_ptr<const void> map_file(int descriptor, std::size_t size) {
  // The file goes over a longer mapping of zeros, in case it ends where a page does.
  void* const start = mmap(nullptr, size + 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) return nullptr;
  std::shared_ptr<const void> mapping(start, [size](void* mapped) { munmap(mapped, size + 1); });
  if (mmap(start, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, descriptor, 0) == MAP_FAILED) {
    return nullptr;
  }
  return static_cast<const char*>(start)[size] == '\0' ? mapping : nullptr;
}

}  // namespace

Source Source::open(const std::string& path) {
  if (path == "-") return {"standard input", read_all(STDIN_FILENO, "standard input")};
  const detail::Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.number() < 0) cannot_read(path);

  constexpr off_t kSmallestMapped = 1 << 16;
  struct stat status {};
  if (fstat(file.number(), &status) == 0 && S_ISREG(status.st_mode) &&
      status.st_size >= kSmallestMapped) {
    const auto size = static_cast<std::size_t>(status.st_size);
    if (auto mapping = map_file(file.number(), size)) {
      const std::string_view bytes(static_cast<const char*>(mapping.get()), size);
      if (!is_archive(bytes) && !needs_decoding(bytes)) return {path, std::move(mapping), bytes};
    }
  }
  return {path, read_all(file.number(), path)};
}

Source::Source(std::string name, std::string bytes) : name_(std::move(name)) {
  const Diagnostics keep([&](Severity, const std::string& text) { encoding_warning_ = text; });
  auto text =
      std::make_shared<std::string>(decode_text(decompress(std::move(bytes), name_), name_, keep));
  content_ = *text;
  storage_ = std::move(text);
}

Source::Source(std::string name, std::shared_ptr<const void> storage, std::string_view content)
    : name_(std::move(name)), storage_(std::move(storage)), content_(content) {}

void Source::warn_of_encoding(const Diagnostics& diagnostics) const {
  if (!encoding_warning_.empty()) diagnostics.warn(encoding_warning_);
}

}  // namespace tracekc
