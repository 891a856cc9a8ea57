#include "circuit/base/source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "circuit/base/decompress.hpp"
#include "circuit/base/encoding.hpp"
#include "circuit/base/error.hpp"

namespace tracekc {
namespace {

[[noreturn]] void cannot_read(const std::string& name) {
  throw InputError(
      fmt::format("{}: cannot read: {}", name, std::generic_category().message(errno)));
}

std::string read_all(int descriptor, const std::string& name) {
  struct stat status {};
  const bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
  std::string bytes(regular ? static_cast<std::size_t>(status.st_size) + 1 : 1U << 16U, '\0');
  std::size_t filled = 0;
  while (true) {
    if (filled == bytes.size()) bytes.resize(2 * filled);
    const ssize_t got = read(descriptor, bytes.data() + filled, bytes.size() - filled);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) cannot_read(name);
    if (got > 0) filled += static_cast<std::size_t>(got);
    if (filled > kMaxUnpackedBytes && !regular) {
      throw InputError(
          fmt::format("{}: longer than the limit of {} GB", name, kMaxUnpackedBytes >> 30U));
    }
  }
  bytes.resize(filled);
  return bytes;
}

}  // namespace

Source Source::open(const std::string& path) {
  if (path == "-") return {"standard input", read_all(STDIN_FILENO, "standard input")};
  const struct File {
    int descriptor;
    ~File() {
      if (descriptor >= 0) close(descriptor);
    }
  } file{::open(path.c_str(), O_RDONLY | O_CLOEXEC)};
  if (file.descriptor < 0) cannot_read(path);
  return {path, read_all(file.descriptor, path)};
}

Source::Source(std::string name, std::string bytes)
    : name_(std::move(name)), content_(decode_text(decompress(std::move(bytes), name_), name_)) {}

}  // namespace tracekc
