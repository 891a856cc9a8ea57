#include "compiler/search/search.hpp"

#include <stdexcept>

namespace tracekc::search {
namespace {

/// From one decision to the next.
constexpr double kBlameKept = 0.995;

/// Without learning, only a small width keeps the search out of long dead ends, and only the solver
/// can settle a component of hidden variables.
bool can_do_without_guard(const simplify::WorkingFormula& formula, const Guide& guide) {
  return guide.log_cost < 36 && !formula.has_hidden_variable();
}

}  // namespace

Search::Search(const simplify::WorkingFormula& formula, const Guide& guide, const Tuning& tuning,
               const Budget& budget)
    : formula_(reordered(formula, guide.order)),
      incidence_(formula_),
      solver_(formula_.variables, formula_.clauses, formula_.implied,
              {budget, tuning.learnt_limit}),
      splitter_(incidence_, tuning.idle_hidden ? Obstacles(formula_, incidence_) : Obstacles(),
                tuning.dense_sets ? DenseGraph(incidence_) : DenseGraph()),
      brancher_(incidence_, guide, tuning),
      trace_(formula_, tuning.shared_cubes),
      guard_(tuning.guard_window, tuning.plain_search && can_do_without_guard(formula_, guide)) {
  statistics_.width = guide.width;
  if (!solver_.solve(formula_.model)) throw std::logic_error("the formula has lost its models");
  frames_.push_back({splitter_.everything(), Lit(), true});
  split(frames_.back());
}

bool Search::run(std::uint64_t ticks) {
  const std::uint64_t limit = this->ticks() + ticks;
  while (this->ticks() < limit) {
    Frame& frame = frames_.back();
    if (parts_.size() > frame.parts) {
      const Handle part = parts_.back();
      parts_.pop_back();
      descend(part);
    } else if (frames_.size() == 1) {
      return true;
    } else if (!frame.first_branch) {
      frame.first_branch = leave_branch(frame);
      enter_branch(frame, ~frame.decision);
    } else {
      const NodeId node = trace_.decision(frame.decision, *frame.first_branch, leave_branch(frame));
      cache_.store(splitter_[frame.component], frame.component.hash, node);
      frames_.pop_back();
      add_to_branch(node);
    }
  }
  review_guard();
  return false;
}

/// Starts on a component that the cache does not hold.
void Search::descend(Handle component) {
  const NodeId at_once =
      splitter_.has_shown_variable(component) ? lone_clause(splitter_[component]) : kTrue;
  if (at_once != kFalse) {
    cache_.store(splitter_[component], component.hash, at_once);
    trace_.add(at_once);
    return;
  }
  ++statistics_.decisions;
  solver_.fade_blame(kBlameKept);
  // The first branch follows the solver's model: under a guard, it is satisfiable at no cost.
  const Var variable = brancher_.choose(splitter_[component], splitter_, solver_);
  const Lit decision(variable, solver_.witness().holds(Lit(variable, true)));
  frames_.push_back({component, decision, guard_.is_on() && frames_.back().guarded});
  enter_branch(frames_.back(), decision);
}

void Search::enter_branch(Frame& frame, Lit literal) {
  frame.parts = parts_.size();
  frame.operands = trace_.open_branch();
  frame.mark = splitter_.mark();
  if (!(frame.guarded ? solver_.push(literal) : solver_.push_plainly(literal))) {
    trace_.add(kFalse);
    return;
  }
  split(frame);
  // Where the cache holds every part, nothing goes deeper and no model is needed.
  if (!frame.guarded || parts_.size() == frame.parts || solver_.witness().holds(literal)) return;
  const std::size_t implied = solver_.last_level().size();
  if (solver_.repair() != sat::Answer::Satisfiable) {
    guard_.count_failure();
    add_to_branch(kFalse);
  } else if (solver_.last_level().size() > implied) {
    undo_split(frame);
    split(frame);
  }
}

/// Traces what the last level implies, and leaves in `parts_` what the cache does not hold.
void Search::split(const Frame& frame) {
  splitter_.split(frame.component, solver_.last_level(), parts_);
  for (Handle& part : std::span(parts_).subspan(frame.parts)) {
    part.hash = cache_.hash(splitter_[part]);
  }
  // Learnt clauses span components, so they can imply literals outside this one.
  // Those stay out of the trace: two AND children would share a variable.
  const std::span<const Lit> own = splitter_.own_literals();
  const bool decided = frame.decision != Lit();
  if (decided) trace_.add_decided(own.front());
  trace_.add_implied(own.subspan(decided ? 1 : 0));
  trace_.add_free(splitter_.free_variables());

  for (std::size_t at = parts_.size(); at > frame.parts; at = std::min(at, parts_.size())) {
    const Handle part = parts_[--at];
    const NodeId known = cache_.find(splitter_[part], part.hash);
    if (known == ComponentCache::kUnknown) continue;
    ++statistics_.cache_hits;
    parts_[at] = parts_.back();
    parts_.pop_back();
    add_to_branch(known);
  }
}

void Search::undo_split(const Frame& frame) {
  parts_.resize(frame.parts);
  trace_.drop_branch(frame.operands);
  splitter_.restore(frame.mark);
}

NodeId Search::leave_branch(const Frame& frame) {
  solver_.retract();
  splitter_.restore(frame.mark);
  return trace_.close_branch(frame.operands);
}

void Search::add_to_branch(NodeId node) {
  trace_.add(node);
  if (node != kFalse) return;
  if (!frames_.back().guarded) guard_.count_failure();
  parts_.resize(frames_.back().parts);
}

/// Putting the guard back on means starting the plain frames again; the cache keeps their work.
void Search::review_guard() {
  guard_.review(statistics_.decisions, ticks());
  while (guard_.is_on() && !frames_.back().guarded) {
    const Frame frame = frames_.back();
    frames_.pop_back();
    solver_.retract();
    undo_split(frame);
    if (frames_.back().guarded) parts_.push_back(frame.component);
  }
}

/// The circuit of a component that is one long clause and nothing else; otherwise false.
/// Deciding its variables one by one would take quadratic time.
NodeId Search::lone_clause(Component component) {
  const Chunk last = component.back();
  const std::uint32_t variable_words = incidence_.variable_words();
  if (last.word < variable_words || !std::has_single_bit(last.bits)) return kFalse;
  const Chunk before = component[component.size() - 2];
  if (before.word + before.words > variable_words) return kFalse;

  clause_.clear();
  const std::uint32_t item = lowest_item(last.word, last.bits);
  for (const Lit literal : formula_.clauses[incidence_.clause_index(item)]) {
    if ((splitter_.left(literal.var() / 64) & bit_of(literal.var())) == 0) continue;
    if (!formula_.is_shown(literal.var())) return kFalse;
    for (const Cell& cell : incidence_.neighbours(literal.var())) {
      if (cell.word >= variable_words) break;
      if ((cell.bits & splitter_.left(cell.word)) != 0) return kFalse;
    }
    clause_.push_back(literal);
  }
  return trace_.clause(clause_);
}

std::uint64_t Search::ticks() const {
  constexpr std::uint64_t kTicksPerLookup = 16;
  return solver_.ticks() + splitter_.ticks() + brancher_.ticks() +
         kTicksPerLookup * (statistics_.cache_hits + 3 * statistics_.decisions);
}

CompileStatistics Search::statistics() const {
  CompileStatistics statistics = statistics_;
  statistics.conflicts = solver_.conflicts();
  statistics.nodes = trace_.builder().num_nodes();
  return statistics;
}

Circuit Search::finish(Variables variables) && {
  cache_ = {};
  const NodeId root = trace_.close_branch(0);
  return std::move(trace_).finish(root, std::move(variables));
}

}  // namespace tracekc::search
