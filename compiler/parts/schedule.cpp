#include "compiler/parts/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace tracekc::parts {

Schedule::Schedule(Label whole, const ScheduleOptions& options) : options_(options) {
  parts_.push_back({.label = std::move(whole), .division = Division::Ordered, .abandoned = true});
  queue_.push_back({Task::Kind::Split, 0, options.parts});
}

bool Schedule::is_wanted(PartId part) const {
  while (part != 0 && !parts_[part].finished) part = parts_[part].parent;
  return !parts_[part].finished;
}

std::optional<Task> Schedule::next(double now) {
  while (!queue_.empty()) {
    const Task task = queue_.front();
    queue_.pop_front();
    // A restored split makes the tasks that were queued for its part needless.
    if (is_wanted(task.part) && parts_[task.part].division != Division::Made) {
      return start(task, now);
    }
  }
  return split_for_idle_worker(now);
}

Task Schedule::start(Task task, double now) {
  if (task.kind == Task::Kind::Split) return task;
  Part& part = parts_[task.part];
  part.started = now;
  running_.insert(task.part);
  if (part.division != Division::Impossible) {
    const std::size_t splits = part.label.steps.size() - label(0).steps.size() - 1;
    task.limit = std::ldexp(options_.give_up_after, static_cast<int>(splits));
  }
  return task;
}

std::optional<Task> Schedule::split_for_idle_worker(double now) {
  std::optional<PartId> oldest;
  for (const PartId id : running_) {
    const Part& part = parts_[id];
    if (part.division == Division::None && now - part.started >= options_.split_after &&
        is_wanted(id) && (!oldest || part.started < parts_[*oldest].started)) {
      oldest = id;
    }
  }
  if (!oldest) return std::nullopt;
  parts_[*oldest].division = Division::Ordered;
  // Each running part may claim its share of the workers, and twice that evens out the pieces.
  const std::size_t pieces = std::clamp<std::size_t>(2 * options_.workers / running_.size(), 2, 64);
  return Task{Task::Kind::Split, *oldest, static_cast<std::uint32_t>(pieces)};
}

void Schedule::on_compiled(PartId part) {
  running_.erase(part);
  if (!is_wanted(part)) return;
  parts_[part].finished = true;
  while (part != 0 && --parts_[parts_[part].parent].unfinished_pieces == 0) {
    part = parts_[part].parent;
    parts_[part].finished = true;
  }
}

std::vector<PartId> Schedule::on_split(PartId part, std::span<const Label> pieces) {
  if (part != 0 && pieces.size() < 2) {
    parts_[part].division = Division::Impossible;
    if (parts_[part].abandoned) queue_.push_front({Task::Kind::Compile, part});
    return {};
  }
  parts_[part].division = Division::Made;
  parts_[part].unfinished_pieces = pieces.size();
  std::vector<PartId> ids;
  for (const Label& piece : pieces) {
    ids.push_back(parts_.size());
    parts_.push_back({piece, part});
    queue_.push_back({Task::Kind::Compile, ids.back()});
  }
  return ids;
}

void Schedule::on_stopped(const Task& task) {
  if (task.kind == Task::Kind::Split) return;
  running_.erase(task.part);
  Part& part = parts_[task.part];
  part.abandoned = true;
  if (part.division == Division::Impossible) {
    queue_.push_front({Task::Kind::Compile, task.part});
  } else if (part.division == Division::None) {
    part.division = Division::Ordered;
    queue_.push_front({Task::Kind::Split, task.part, 2});
  }
}

}  // namespace tracekc::parts
