#include "tools/cli/watchdog.hpp"

#include <gmp.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <string_view>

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

[[noreturn]] void stop_at_limit(std::string_view cause) {
  say_last_words(cause);
  _exit(static_cast<int>(Status::LimitReached));
}

// Dying by the signal itself lets a calling shell see that it should stop too.
void on_signal(int number) {
  say_last_words(number == SIGINT ? "interrupted" : "terminated");
  std::signal(number, SIG_DFL);
  std::raise(number);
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
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  // A file over the size limit is then an error from write(), with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  mp_set_memory_functions(
      [](std::size_t size) { return or_stop(std::malloc(size)); },
      [](void* old, std::size_t, std::size_t size) { return or_stop(std::realloc(old, size)); },
      nullptr);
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
