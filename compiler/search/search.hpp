#pragma once

#include <cstdint>
#include <vector>

#include "compiler/sat/solver.hpp"
#include "compiler/search/brancher.hpp"
#include "compiler/search/compile.hpp"
#include "compiler/search/component_cache.hpp"
#include "compiler/search/component_splitter.hpp"
#include "compiler/search/guide.hpp"
#include "compiler/search/trace.hpp"

namespace tracekc::search {

/// DPLL with components, caching and a trace, on one satisfiable formula under one guide.
///
/// The solver proves each branch satisfiable before the search enters it. So no component is ever
/// false, and a learnt clause that propagates inside a component follows from that component alone:
/// what the cache holds is right whatever its siblings were.
class Search {
 public:
  Search(const simplify::WorkingFormula& formula, const Guide& guide,
         const BranchingWeights& weights, const sat::SolverOptions& solver_options);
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
    /// The first branch's circuit, once the search is in the second.
    NodeId first_branch;
    /// Where this branch's share of each stack begins.
    std::size_t parts;
    std::size_t operands;
    ComponentSplitter::Mark mark;
  };

  void visit(Handle component);
  bool enter_branch(Frame& frame, Lit literal);
  void split(Frame& frame, std::span<const Lit> literals, bool decided);
  NodeId leave_branch(const Frame& frame);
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
};

}  // namespace tracekc::search
