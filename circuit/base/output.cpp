#include "circuit/base/output.hpp"

#include <algorithm>

namespace tracekc {

Output::Output(Sink sink)
    : sink_(std::move(sink)), buffer_(new char[kCapacity]), at_(buffer_.get()) {}

Output::Output(std::string& text) : Output([&text](std::string_view part) { text += part; }) {}

Output& Output::operator<<(std::string_view text) {
  if (text.size() > kCapacity) {
    flush();
    sink_(text);
  } else {
    at_ = std::copy(text.begin(), text.end(), reserve(text.size()));
  }
  return *this;
}

void Output::flush() {
  const std::string_view pending(buffer_.get(), static_cast<std::size_t>(at_ - buffer_.get()));
  at_ = buffer_.get();
  if (!pending.empty()) sink_(pending);
}

}  // namespace tracekc
