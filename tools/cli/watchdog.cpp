#include "tools/cli/watchdog.hpp"

#include <fcntl.h>
#include <gmp.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <exception>
#include <fstream>
#include <new>
#include <stdexcept>
#include <string_view>
#include <system_error>

#include "tools/cli/command.hpp"

namespace tracekc::cli {
namespace {

/// Safe in a signal handler.
void say_last_words(std::string_view cause) {
  const std::string_view start = isatty(STDERR_FILENO) != 0 ? "\r\033[Kerror: " : "error: ";
  for (const std::string_view part : {start, cause, std::string_view("\n")}) {
    if (write(STDERR_FILENO, part.data(), part.size()) < 0) return;
  }
}

int report(std::string_view cause, Status status) {
  say_last_words(cause);
  return static_cast<int>(status);
}

[[noreturn]] void stop_at_limit(std::string_view cause) {
  _exit(report(cause, Status::LimitReached));
}

// Dying by the signal itself lets a calling shell see that it should stop too.
void on_signal(int number) {
  say_last_words(number == SIGINT ? "interrupted" : "terminated");
  std::signal(number, SIG_DFL);
  std::raise(number);
}

// Large inputs are mapped, and this is how a mapping fails.
void on_bus_error(int /*number*/) {
  _exit(
      report("an input file shrank or could not be read while it was in use; run again once it "
             "is whole",
             Status::BadInput));
}

/// Otherwise the next file to be opened would take the number, and get the notes.
void open_if_closed(int descriptor) {
  if (fcntl(descriptor, F_GETFD) >= 0) return;
  const int nothing = open("/dev/null", O_RDWR);
  if (nothing < 0 || nothing == descriptor) return;
  dup2(nothing, descriptor);
  close(nothing);
}

void* or_stop(void* memory) {
  if (memory == nullptr) stop_at_limit("out of memory");
  return memory;
}

std::size_t resident_bytes() {
  std::size_t total_pages = 0;
  std::size_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> total_pages >> resident_pages;
  return resident_pages * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

void install_stop_handlers() {
  open_if_closed(STDIN_FILENO);
  open_if_closed(STDERR_FILENO);
  for (const int number : {SIGHUP, SIGINT, SIGTERM}) {
    // nohup, and a shell for its background jobs, have asked to ignore some.
    if (std::signal(number, on_signal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::signal(SIGBUS, on_bus_error);
  // A file over the size limit is then an error from write(), with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  mp_set_memory_functions(
      [](std::size_t size) { return or_stop(std::malloc(size)); },
      [](void* old, std::size_t, std::size_t size) { return or_stop(std::realloc(old, size)); },
      nullptr);
  std::set_terminate([] {
    if (std::current_exception()) _exit(report_exception());
    std::abort();
  });
}

int report_exception() {
  try {
    throw;
  } catch (const LimitReached& limit) {
    return report(limit.what(), Status::LimitReached);
  } catch (const std::bad_alloc&) {
    return report("out of memory", Status::LimitReached);
  } catch (const std::length_error&) {
    return report("out of memory", Status::LimitReached);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::resource_unavailable_try_again) {
      return report(error.what(), Status::BadInput);
    }
    return report("out of memory or threads", Status::LimitReached);
  } catch (const std::exception& error) {
    return report(error.what(), Status::BadInput);
  }
}

Watchdog::Watchdog(const Budget& budget) {
  if (budget.deadline || budget.memory_limit != 0) {
    thread_ = std::thread([this, budget] { watch(budget); });
  }
}

Watchdog::~Watchdog() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Watchdog::watch(const Budget& budget) {
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, std::chrono::milliseconds(20), [this] { return done_; })) {
    try {
      budget.check();
      if (budget.memory_limit != 0) budget.check_memory(resident_bytes());
    } catch (const LimitReached& limit) {
      stop_at_limit(limit.what());
    }
  }
}

}  // namespace tracekc::cli
