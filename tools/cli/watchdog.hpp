#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "circuit/base/budget.hpp"

namespace tracekc::cli {

/// Ends the process with a message on SIGHUP, SIGINT and SIGTERM, when GMP runs out of memory, and
/// on an exception that nothing catches. An OutputFile has no name until it is whole, so there is
/// nothing to clean up.
void install_stop_handlers();

/// Prints the exception that is being handled, and gives the exit status for it.
[[nodiscard]] int report_exception();

/// Ends the process with status 3 once it passes the budget's deadline or its resident memory
/// passes the limit, whatever it is doing: waiting for input, or deep in another library.
class Watchdog {
 public:
  explicit Watchdog(const Budget& budget);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

 private:
  void watch(const Budget& budget);

  std::mutex mutex_;
  std::condition_variable wake_;
  bool done_ = false;
  std::thread thread_;
};

}  // namespace tracekc::cli
