#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <future>
#include <thread>
#include <vector>

namespace tracekc::detail {

/// Does the jobs 0 to `jobs` - 1 on up to `threads` threads, this one included. Each thread calls
/// `make_worker()` once, and then the result with each job that it takes. An exception stops all
/// threads and is thrown again here.
template <class MakeWorker>
void share_jobs(std::size_t jobs, unsigned threads, MakeWorker make_worker) {
  if (jobs == 0) return;
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    try {
      auto worker = make_worker();
      for (std::size_t job = next++; job < jobs; job = next++) worker(job);
    } catch (...) {
      next = jobs;
      throw;
    }
  };
  const std::size_t most = std::max(2U, std::thread::hardware_concurrency());
  std::vector<std::future<void>> helpers;
  while (helpers.size() + 1 < std::min({jobs, most, std::size_t{threads}})) {
    helpers.push_back(std::async(std::launch::async, work));
  }
  work();
  for (auto& helper : helpers) helper.get();
}

}  // namespace tracekc::detail
