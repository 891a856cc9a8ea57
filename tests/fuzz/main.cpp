// libFuzzer's entry points. It leaves options with two dashes alone, so --target=NAME is ours.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <span>

#include "tests/fuzz/targets.hpp"

namespace {

const tracekc::fuzz::Target* chosen = nullptr;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter)
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  for (const char* argument : std::span(*argv, static_cast<std::size_t>(*argc))) {
    for (const auto& target : tracekc::fuzz::kTargets) {
      if (argument == "--target=" + std::string(target.name)) chosen = &target;
    }
  }
  if (chosen != nullptr) return 0;
  std::fputs("error: give --target=NAME, the name of a folder in tests/fuzz/seeds\n", stderr);
  std::_Exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->run(std::string(data, data + size));
  return 0;
}
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
