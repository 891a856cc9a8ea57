#include "compiler/search/search.hpp"

#include <stdexcept>

namespace tracekc::search {

Search::Search(const simplify::WorkingFormula& formula, const Guide& guide,
               const BranchingWeights& weights, const sat::SolverOptions& solver_options)
    : formula_(reordered(formula, guide.order)),
      incidence_(formula_),
      solver_(formula_.variables, formula_.clauses, formula_.implied, solver_options),
      splitter_(incidence_),
      brancher_(incidence_, guide.depths, weights),
      trace_(formula_) {
  statistics_.width = guide.width;
  if (!solver_.solve(formula_.model)) throw std::logic_error("the formula has lost its models");
  frames_.push_back({splitter_.everything(), Lit(), kFalse, 0, 0, {}});
  split(frames_.back(), solver_.last_level(), false);
}

bool Search::run(std::uint64_t ticks) {
  const std::uint64_t limit = this->ticks() + ticks;
  while (this->ticks() < limit) {
    Frame& frame = frames_.back();
    if (parts_.size() > frame.parts) {
      const Handle part = parts_.back();
      parts_.pop_back();
      visit(part);
      continue;
    }
    if (frames_.size() == 1) return true;

    NodeId second_branch = kFalse;
    if (frame.first_branch == kFalse) {
      frame.first_branch = leave_branch(frame);
      if (enter_branch(frame, ~frame.decision)) continue;
    } else {
      second_branch = leave_branch(frame);
    }
    const NodeId node = trace_.decision(frame.decision, frame.first_branch, second_branch);
    cache_.store(splitter_[frame.component], node);
    trace_.add(node);
    frames_.pop_back();
  }
  return false;
}

/// Adds the component's circuit to the open branch if that is at hand, or starts to search it.
void Search::visit(Handle component) {
  if (const NodeId known = cache_.find(splitter_[component]); known != kFalse) {
    ++statistics_.cache_hits;
    trace_.add(known);
  } else if (const NodeId clause = lone_clause(splitter_[component]); clause != kFalse) {
    cache_.store(splitter_[component], clause);
    trace_.add(clause);
  } else {
    ++statistics_.decisions;
    // The first branch follows the solver's model, so it is satisfiable at no cost.
    const Var variable = brancher_.choose(splitter_[component], splitter_, solver_);
    const Lit decision(variable, solver_.witness().holds(Lit(variable, true)));
    frames_.push_back({component, decision, kFalse, 0, 0, {}});
    enter_branch(frames_.back(), decision);
  }
}

bool Search::enter_branch(Frame& frame, Lit literal) {
  if (solver_.assume(literal) != sat::Answer::Satisfiable) {
    solver_.retract();
    return false;
  }
  split(frame, solver_.last_level(), true);
  return true;
}

void Search::split(Frame& frame, std::span<const Lit> literals, bool decided) {
  frame.parts = parts_.size();
  frame.operands = trace_.open_branch();
  frame.mark = splitter_.mark();
  splitter_.split(frame.component, literals, parts_);
  // Learnt clauses span components, so they can imply literals outside this one.
  // Those stay out of the trace: two AND children would share a variable.
  const std::span<const Lit> own = splitter_.own_literals();
  if (decided) trace_.add_decided(own.front());
  trace_.add_implied(own.subspan(decided ? 1 : 0));
  trace_.add_free(splitter_.free_variables());
}

NodeId Search::leave_branch(const Frame& frame) {
  solver_.retract();
  splitter_.restore(frame.mark);
  return trace_.close_branch(frame.operands);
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
