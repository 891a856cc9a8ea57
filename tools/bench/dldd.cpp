// Times compiling to a DLDD and converting to an FBDD, on families whose growth is known.

#include <fmt/core.h>

#include <cstdio>
#include <ctime>
#include <exception>

#include "compiler/dldd/compile.hpp"
#include "compiler/formula/lineages.hpp"
#include "query/fbdd.hpp"

namespace tracekc {
namespace {

double cpu_seconds_so_far() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

template <class Formula>
void time_conversion(const std::string& name, const Formula& formula) {
  const double start = cpu_seconds_so_far();
  const Circuit dldd = compile_dldd(formula);
  const double compiled = cpu_seconds_so_far();
  const std::uint64_t nodes = diagram_size(to_fbdd(dldd));
  const double converting = cpu_seconds_so_far() - compiled;
  fmt::print("{:<28}{:>11}{:>11.3f}{:>11}{:>11.3f}{:>11.0f}\n", name, diagram_size(dldd),
             compiled - start, nodes, converting, 1e9 * converting / static_cast<double>(nodes));
}

/// Terms of three literals. With `group` above 1, that many terms in a row share their first.
Dnf grouped_terms(Var terms, Var group) {
  Dnf dnf{.variables = {.count = 3 * terms}};
  for (Var term = 0; term < terms; ++term) {
    dnf.terms.add({Lit(3 * (term - term % group) + 1, true), Lit(3 * term + 2, true),
                   Lit(3 * term + 3, true)});
  }
  return dnf;
}

void time_all_conversions() {
  fmt::print("{:<28}{:>11}{:>11}{:>11}{:>11}{:>11}\n", "formula", "DLDD", "seconds", "FBDD",
             "seconds", "ns a node");
  for (const std::uint32_t n : {10, 12, 14})
    time_conversion(fmt::format("H0, n = {}", n), h0_lineage(n));
  time_conversion("H1, n = 12", hk_lineage({1, 12}));
  time_conversion("QW, n = 7", combined_lineage(read_combination(kQwCombination, 3), {3, 7}));
  for (const Var terms : {10'000, 100'000, 1'000'000}) {
    time_conversion(fmt::format("read-once, {} terms", terms), grouped_terms(terms, 1));
  }
  time_conversion("hierarchical, 1000000 terms", grouped_terms(1'000'000, 1000));
}

}  // namespace
}  // namespace tracekc

int main() {
  try {
    tracekc::time_all_conversions();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
}
