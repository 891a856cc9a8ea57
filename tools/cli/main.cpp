#include <cstdio>
#include <exception>
#include <new>

#include "tools/cli/command_line.hpp"
#include "tools/cli/watchdog.hpp"

namespace tracekc::cli {
namespace {

Status run(int argc, const char* const* argv) {
  install_stop_handlers();
  const Invocation invocation = parse_command_line(argc, argv);
  Console console(invocation.options);
  const Watchdog watchdog(console.budget());
  const Status status = invocation.action(console);
  console.clear_progress();
  console.out().flush();
  return status;
}

int fail(const char* cause, Status status) {
  std::fprintf(stderr, "error: %s\n", cause);
  return static_cast<int>(status);
}

}  // namespace
}  // namespace tracekc::cli

int main(int argc, char** argv) {
  using namespace tracekc::cli;
  try {
    return static_cast<int>(run(argc, argv));
  } catch (const tracekc::LimitReached& limit) {
    return fail(limit.what(), Status::LimitReached);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", Status::LimitReached);
  } catch (const std::exception& error) {
    return fail(error.what(), Status::BadInput);
  }
}
