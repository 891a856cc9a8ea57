#pragma once

#include <vector>

#include "compiler/search/dense_graph.hpp"
#include "compiler/search/guide.hpp"
#include "compiler/search/obstacles.hpp"
#include "compiler/search/tuning.hpp"

namespace tracekc::search {

/// What all threads search, and none changes: a satisfiable formula, numbered along its guide.
struct Space {
  Space(const simplify::WorkingFormula& planned, Guide plan, const Tuning& switches, Budget limits)
      : guide(std::move(plan)),
        formula(reordered(planned, guide.order)),
        incidence(formula),
        obstacles(switches.idle_hidden ? Obstacles(formula, incidence, limits) : Obstacles()),
        dense(switches.dense_sets ? DenseGraph(incidence) : DenseGraph()),
        tuning(switches),
        budget(limits) {}

  Guide guide;
  simplify::WorkingFormula formula;
  Incidence incidence;
  Obstacles obstacles;
  DenseGraph dense;
  Tuning tuning;
  Budget budget;
};

/// A piece of the search that needs nothing from the thread that it came from.
struct Task {
  /// By word: the components to compile.
  std::vector<Bits> items;
  /// The assignment that left these components.
  std::vector<Lit> assumptions = {};
  /// Whether the assumptions are known to have a model; see Search.
  bool guarded = true;
  /// That model. The first task needs none.
  std::vector<Lit> model = {};
  /// If there is one, the task is the branch of one component in which this literal is true.
  Lit decision = {};
  /// The ticket of the result; see NodeLog.
  NodeId promise = kFalse;
};

}  // namespace tracekc::search
