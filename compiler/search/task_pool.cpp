#include "compiler/search/task_pool.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <utility>

// ThreadSanitizer cannot see into the oneTBB library, so it is told when a task changes hands.
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define TRACEKC_TELL_SANITIZER(event, address) __tsan_##event(address)
#else
#define TRACEKC_TELL_SANITIZER(event, address)
#endif

namespace tracekc::search {

struct TaskPool::Scheduler {
  tbb::task_arena arena;
  tbb::task_group group;

  explicit Scheduler(unsigned threads) : arena(static_cast<int>(threads)) {}
};

unsigned TaskPool::usable(unsigned wanted) {
  if (wanted <= 1) return 1;
  const std::size_t allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<unsigned>(std::min<std::size_t>(wanted, allowed));
}

TaskPool::TaskPool(unsigned threads)
    : threads_(threads), scheduler_(std::make_unique<Scheduler>(threads)) {}

TaskPool::~TaskPool() = default;

void TaskPool::run(Job first) {
  stopped_ = false;
  scheduler_->arena.execute([&] {
    add(std::move(first));
    scheduler_->group.wait();
  });
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void TaskPool::add(Job job) {
  {
    const std::lock_guard lock(mutex_);
    waiting_.push_back(std::move(job));
    ++jobs_;
  }
  TRACEKC_TELL_SANITIZER(release, this);
  scheduler_->group.run([this] {
    TRACEKC_TELL_SANITIZER(acquire, this);
    run_oldest(static_cast<unsigned>(tbb::this_task_arena::current_thread_index()));
  });
}

void TaskPool::run_oldest(unsigned thread) noexcept {
  std::unique_lock lock(mutex_);
  std::exception_ptr failure;
  {
    const Job job = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    try {
      if (!stopped_) job(thread);
    } catch (...) {
      failure = std::current_exception();
    }
  }
  lock.lock();
  if (failure) stop();
  if (!failure_) failure_ = std::move(failure);
  --jobs_;
}

}  // namespace tracekc::search
