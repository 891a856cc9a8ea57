#include "tools/cli/command_line.hpp"
#include "tools/cli/watchdog.hpp"

namespace tracekc::cli {
namespace {

Status run(int argc, const char* const* argv) {
  const Invocation invocation = parse_command_line(argc, argv);
  Console console(invocation.options);
  const Watchdog watchdog(console.budget());
  const Status status = invocation.action(console);
  console.clear_progress();
  console.out().flush();
  return status;
}

}  // namespace
}  // namespace tracekc::cli

int main(int argc, char** argv) {
  using namespace tracekc::cli;
  install_stop_handlers();
  try {
    return static_cast<int>(run(argc, argv));
  } catch (...) {
    return report_exception();
  }
}
