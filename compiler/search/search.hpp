#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "compiler/sat/solver.hpp"
#include "compiler/search/brancher.hpp"
#include "compiler/search/compile.hpp"
#include "compiler/search/component_cache.hpp"
#include "compiler/search/component_splitter.hpp"
#include "compiler/search/guard_policy.hpp"
#include "compiler/search/guide.hpp"
#include "compiler/search/trace.hpp"
#include "compiler/search/tuning.hpp"

namespace tracekc::search {

/// DPLL with components, caching and a trace, on one satisfiable formula under one guide.
///
/// A learnt clause that propagates inside a component follows from that component alone only if the
/// rest of the formula is satisfiable. So a frame works in one of two ways, and what the cache
/// holds is right whatever the siblings were. A *guarded* frame has the solver prove each branch
/// satisfiable before going deeper, and uses learnt clauses. A *plain* frame does neither, which is
/// faster where few branches fail. Plain frames lie above all guarded ones.
class Search {
 public:
  Search(const simplify::WorkingFormula& formula, const Guide& guide, const Tuning& tuning,
         const Budget& budget);
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  ~Search() = default;

  /// Searches on for about this much work, and tells whether it has finished.
  bool run(std::uint64_t ticks);
  [[nodiscard]] Circuit finish(Variables variables) &&;

  [[nodiscard]] std::uint64_t ticks() const;
  [[nodiscard]] CompileStatistics statistics() const;
  [[nodiscard]] std::size_t circuit_bytes() const { return trace_.builder().memory_bytes(); }
  [[nodiscard]] std::size_t cache_bytes() const { return cache_.memory_bytes(); }
  void evict() { statistics_.cache_evictions += cache_.evict(); }

 private:
  using Handle = ComponentSplitter::Handle;

  /// A component under search, in one of its two branches.
  struct Frame {
    Handle component;
    /// True in the first branch.
    Lit decision;
    bool guarded;
    /// The first branch's circuit, once the search is in the second.
    std::optional<NodeId> first_branch = {};
    /// Where this branch's share of each stack begins.
    std::size_t parts = 0;
    std::size_t operands = 0;
    ComponentSplitter::Mark mark = {};
  };

  void descend(Handle component);
  void enter_branch(Frame& frame, Lit literal);
  void split(const Frame& frame);
  void undo_split(const Frame& frame);
  NodeId leave_branch(const Frame& frame);
  void add_to_branch(NodeId node);
  void review_guard();
  NodeId lone_clause(Component component);

  simplify::WorkingFormula formula_;
  Incidence incidence_;
  sat::Solver solver_;
  ComponentSplitter splitter_;
  ComponentCache cache_;
  Brancher brancher_;
  Trace trace_;

  /// The first stands for the whole formula and has no decision.
  std::vector<Frame> frames_;
  /// The components that the open branches still have to compile.
  std::vector<Handle> parts_;
  std::vector<Lit> clause_;
  CompileStatistics statistics_;
  GuardPolicy guard_;
};

}  // namespace tracekc::search
