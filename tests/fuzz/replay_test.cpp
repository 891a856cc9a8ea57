#include <filesystem>
#include <fstream>
#include <iterator>

#include "tests/fuzz/targets.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::fuzz {
namespace {

/// Calls `visit(target, file name, bytes)`.
template <class Visit>
void for_each_seed(Visit visit) {
  const std::filesystem::path seeds = TRACEKC_SOURCE_DIR "/tests/fuzz/seeds";
  for (const Target& target : kTargets) {
    for (const auto& entry : std::filesystem::directory_iterator(seeds / target.name)) {
      INFO(entry.path().string());
      std::ifstream file(entry.path(), std::ios::binary);
      visit(target, entry.path().filename().string(),
            std::string(std::istreambuf_iterator<char>(file), {}));
    }
  }
}

TEST_CASE("a seed is accepted, unless its name starts with bad-") {
  for_each_seed([](const Target& target, const std::string& name, const std::string& bytes) {
    CHECK(target.run(bytes) != name.starts_with("bad-"));
  });
}

TEST_CASE("the readers keep their promises on a seed that is cut short, or lacks a byte") {
  for_each_seed([](const Target& target, const std::string& /*name*/, const std::string& bytes) {
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      CAPTURE(at);
      CHECK_NOTHROW(target.run(bytes.substr(0, at)));
      CHECK_NOTHROW(target.run(bytes.substr(0, at) + bytes.substr(at + 1)));
    }
  });
}

}  // namespace
}  // namespace tracekc::fuzz
