#include "compiler/sat/portfolio.hpp"

#include <optional>
#include <random>

#include "circuit/base/parallel.hpp"

namespace tracekc::sat {
namespace {

struct Forum {
  explicit Forum(unsigned seats) : inboxes(seats) {}

  std::mutex mutex;
  std::vector<LiteralLists> inboxes;
  std::atomic<bool> closed = false;
};

class Seat final : public Rivals {
 public:
  Seat(Forum& forum, std::size_t number) : forum_(&forum), number_(number) {}

  [[nodiscard]] bool have_finished() const override {
    return forum_->closed.load(std::memory_order_relaxed);
  }
  void tell(std::span<const Lit> clause) override {
    const std::lock_guard lock(forum_->mutex);
    for (std::size_t other = 0; other < forum_->inboxes.size(); ++other) {
      if (other != number_) forum_->inboxes[other].add(clause);
    }
  }
  [[nodiscard]] LiteralLists news() override {
    const std::lock_guard lock(forum_->mutex);
    return std::exchange(forum_->inboxes[number_], {});
  }

 private:
  Forum* forum_;
  std::size_t number_;
};

std::vector<Lit> random_assignment(Var variables, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<Lit> literals;
  for (Var variable = 1; variable <= variables; ++variable) {
    literals.emplace_back(variable, random() % 2 == 0);
  }
  return literals;
}

}  // namespace

bool solve_on_threads(Solver& solver, std::span<const Lit> guess, unsigned threads,
                      std::uint64_t ticks_alone) {
  if (threads <= 1) return solver.solve(guess);
  Answer answer = solver.seek_model(guess, ticks_alone, nullptr);
  if (answer != Answer::Unknown) return answer == Answer::Satisfiable;

  threads = detail::usable_threads(threads);
  Forum forum(threads);
  std::optional<Solver> winner;
  const auto race = [&](std::size_t number) {
    Solver copy = solver;
    Seat seat(forum, number);
    const Var shaken = number == 0 ? 0 : copy.propagator().variables();
    const Answer found = copy.seek_model(random_assignment(shaken, number), UINT64_MAX, &seat);
    if (forum.closed.exchange(true)) return;
    answer = found;
    winner.emplace(std::move(copy));
  };
  detail::share_jobs(threads, threads, [&] {
    return [&](std::size_t number) {
      try {
        race(number);
      } catch (...) {
        forum.closed = true;
        throw;
      }
    };
  });
  solver = std::move(winner.value());
  return answer == Answer::Satisfiable;
}

}  // namespace tracekc::sat
