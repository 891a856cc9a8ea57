// How the CPU time and the peak memory of each operation grow from n variables to 10 n.
// Usage: bench-scaling [N]   (5,000 by default)

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <fstream>
#include <functional>
#include <optional>

#include "circuit/io/circuit_file.hpp"
#include "circuit/smooth.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/search/compile.hpp"
#include "query/assumption_counter.hpp"
#include "query/batch.hpp"
#include "query/best.hpp"
#include "query/condition.hpp"
#include "query/count.hpp"
#include "query/entailment.hpp"
#include "query/marginals.hpp"
#include "query/models.hpp"
#include "query/sample.hpp"
#include "query/statistics.hpp"

namespace tracekc {
namespace {

struct Family {
  const char* name;
  /// Adds the clauses that start at variable `v` of `n`.
  void (*add)(LiteralLists& clauses, Var v, Var n);
};

constexpr Lit yes(Var variable) { return {variable, true}; }
constexpr Lit no(Var variable) { return {variable, false}; }

constexpr std::array kFamilies{Family{"chain",
                                      [](LiteralLists& clauses, Var v, Var n) {
                                        if (v < n) clauses.add({yes(v), yes(v + 1)});
                                      }},
                               Family{"implications",
                                      [](LiteralLists& clauses, Var v, Var n) {
                                        if (v < n) clauses.add({no(v), yes(v + 1)});
                                      }},
                               Family{"grid",
                                      [](LiteralLists& clauses, Var v, Var n) {
                                        constexpr Var kWidth = 3;
                                        if (v < n && v % kWidth != 0)
                                          clauses.add({no(v), no(v + 1)});
                                        if (v + kWidth <= n) clauses.add({no(v), no(v + kWidth)});
                                      }},
                               Family{"wide AND",
                                      [](LiteralLists& clauses, Var v, Var /*n*/) {
                                        if (v % 3 == 0)
                                          clauses.add({yes(v - 2), no(v - 1), yes(v)});
                                      }},
                               Family{"mostly free", [](LiteralLists& clauses, Var v, Var /*n*/) {
                                        if (v % 20 == 0) clauses.add({yes(v - 10), no(v)});
                                      }}};

constexpr std::array kFormats{std::pair{"c2d", Format::C2d}, std::pair{"d4", Format::D4},
                              std::pair{"dldd", Format::Dldd}, std::pair{".kc", Format::Binary}};

struct Instance {
  Instance(const Family& family, Var n) : cnf{{.count = n, .weights = Weights()}} {
    for (Var v = 1; v <= n; ++v) {
      family.add(cnf.clauses, v, n);
      cnf.variables.weights->listed[v] = {mpq_class(1 + v % 10, 11), mpq_class(10 - v % 10, 11)};
    }
    circuit = compile(cnf);
  }

  Cnf cnf;
  Circuit circuit;
};

using Work = std::function<void()>;

struct Operation {
  std::string name;
  /// Only the work that this returns is measured.
  std::function<Work(const Instance&)> prepare;
  /// The digits of its numbers grow with n, so it is measured at a tenth of the sizes.
  bool exact = false;
};

template <class Query>
Operation query(const char* name, Query ask, bool exact = false) {
  return {name, [ask](const Instance& of) -> Work { return [&of, ask] { (void)ask(of.circuit); }; },
          exact};
}

template <class Write, class Read>
void add_format(std::vector<Operation>& operations, const char* name, Write write, Read read) {
  operations.push_back({fmt::format("write {}", name), [write](const Instance& of) -> Work {
                          return [&of, write] {
                            Output nowhere([](std::string_view) {});
                            write(of, nowhere);
                          };
                        }});
  operations.push_back({fmt::format("read {}", name), [write, read](const Instance& of) -> Work {
                          std::string text;
                          Output out(text);
                          write(of, out);
                          out.flush();
                          return [read, source = Source("file", std::move(text))] {
                            (void)read(source);
                          };
                        }});
}

void evaluate_weight_sets(const Circuit& circuit) {
  std::array<Real, 8> counts;
  const Tape tape(circuit, all_literals(circuit.variables()));
  tape.evaluate(std::vector(counts.size() * tape.columns().size(), 0.5), {counts});
}

template <class Models>
void take_ten(Models models) {
  for (int taken = 0; taken < 10; ++taken) (void)models.next();
}

std::vector<Operation> all_operations() {
  std::vector<Operation> operations{
      {"compile", [](const Instance& of) -> Work { return [&of] { (void)compile(of.cnf); }; }}};
  add_format(
      operations, "DIMACS", [](const Instance& of, Output& out) { write_dimacs(of.cnf, out); },
      [](const Source& source) { return read_dimacs(source); });
  for (const auto& [name, format] : kFormats) {
    add_format(
        operations, name,
        [as = format](const Instance& of, Output& out) { write_circuit(of.circuit, as, out); },
        [](const Source& source) { return read_circuit(source); });
  }
  using C = const Circuit&;
  operations.insert(operations.end(),
                    {query("statistics", [](C c) { return statistics(c); }),
                     query("smooth", [](C c) { return smooth(c); }),
                     query("condition", [](C c) { return condition(c, std::array{yes(1)}); }),
                     query("weighted count", [](C c) { return weighted_count(c); }),
                     query("marginals", [](C c) { return marginals(c, {{yes(1)}}); }),
                     query("gradients", [](C c) { return gradients(c); }),
                     query("core and dead", [](C c) { return backbone(c, {{yes(1)}}); }),
                     query("entails",
                           [](C c) {
                             return entails(c, std::array{no(1), no(3)});
                           }),
                     query("10 best", [](C c) { return best_models(c, 10); }),
                     query("10 samples", [](C c) { take_ten(Sampler(c, 0)); }),
                     query("10 models", [](C c) { take_ten(ModelEnumerator(c)); }),
                     query("8 weight sets", evaluate_weight_sets),
                     query(
                         "exact count", [](C c) { return count_models(c); }, true),
                     query(
                         "exact count, assuming",
                         [](C c) { return AssumptionCounter(c).count(std::array{yes(1)}); }, true),
                     query(
                         "exact fraction", [](C c) { return exact_weighted_count(c); }, true),
                     query(
                         "exact marginals", [](C c) { return variable_counts(c); }, true)});
  return operations;
}

struct Cost {
  double milliseconds;
  double megabytes;
};

double status_megabytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kilobytes = 0; word == field && status >> kilobytes) return kilobytes / 1000;
  }
  throw Error("/proc/self/status does not tell the memory in use");
}

// Under a limit on its time, a process's own clock moves in ticks of milliseconds.
double milliseconds_used() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
}

/// What `work` adds to the memory in use; the pages of the program's code are left out.
Cost cost_here(const Work& work) {
  malloc_trim(0);
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush))
    throw Error("the peak memory cannot be reset");
  const double before = status_megabytes("RssAnon:");
  const double start = milliseconds_used();
  work();
  const double spent = milliseconds_used() - start;
  return {spent, status_megabytes("VmHWM:") - status_megabytes("RssFile:") - before};
}

/// In a process of its own, so that no run finds memory or answers left by another. Empty after 20
/// s.
std::optional<Cost> cost_apart(const Operation& operation, const Instance& instance) {
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) throw Error("no process can be started");
  Cost cost{};
  if (child == 0) {
    const rlimit seconds{20, 20};
    setrlimit(RLIMIT_CPU, &seconds);
    cost = cost_here(operation.prepare(instance));
    _exit(write(ends[1], &cost, sizeof cost) < 0 ? 1 : 0);
  }
  close(ends[1]);
  const bool answered = read(ends[0], &cost, sizeof cost) == sizeof cost;
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return answered ? std::optional(cost) : std::nullopt;
}

/// The quickest of up to three runs.
std::optional<Cost> least_cost(const Operation& operation, const Instance& instance) {
  std::optional<Cost> least = cost_apart(operation, instance);
  for (int run = 1; run < 3 && least && least->milliseconds * run < 25; ++run) {
    const auto cost = cost_apart(operation, instance);
    if (cost && cost->milliseconds < least->milliseconds) least = cost;
  }
  return least;
}

/// Below `least`, the smaller figure is mostly noise, and no ratio is given.
std::string growth(double small, double large, double least) {
  const std::string amount = fmt::format("{:.{}f}", std::max(large, 0.0), large < 10 ? 1 : 0);
  return small < least ? amount : fmt::format("{} ×{:.0f}", amount, large / small);
}

void report(Var n) {
  const std::vector<Operation> operations = all_operations();
  std::string head = "| |";
  std::string rule = "|---|";
  std::string sizes = "| circuit, thousands of edges |";
  std::vector<std::string> times(operations.size());
  std::vector<std::string> memories(operations.size());
  for (const Family& family : kFamilies) {
    const std::array instances{Instance(family, n / 10), Instance(family, n),
                               Instance(family, 10 * n)};
    const auto edges = [&](std::size_t at) {
      return static_cast<double>(instances[at].circuit.num_edges()) / 1000;
    };
    head += fmt::format(" {} |", family.name);
    rule += "---|";
    sizes += fmt::format(" {} |", growth(edges(1), edges(2), 0));
    for (std::size_t at = 0; at < operations.size(); ++at) {
      const std::size_t first = operations[at].exact ? 0 : 1;
      const auto small = least_cost(operations[at], instances[first]);
      const auto large = small ? least_cost(operations[at], instances[first + 1]) : std::nullopt;
      times[at] += fmt::format(
          " {} |", large ? growth(small->milliseconds, large->milliseconds, 0.05) : "failed");
      memories[at] +=
          fmt::format(" {} |", large ? growth(small->megabytes, large->megabytes, 0.2) : "failed");
    }
  }
  fmt::print("At {} variables, and over the figure at {}. For exact numbers: {} and {}.\n", 10 * n,
             n, n, n / 10);
  for (const auto& [title, cells] :
       {std::pair{"CPU time, ms", &times}, std::pair{"Peak memory, MB", &memories}}) {
    fmt::print("\n{}\n\n{}\n{}\n{}\n", title, head, rule, sizes);
    for (std::size_t at = 0; at < operations.size(); ++at)
      fmt::print("| {} |{}\n", operations[at].name, (*cells)[at]);
  }
}

}  // namespace
}  // namespace tracekc

int main(int argc, char** argv) {
  try {
    const long n = argc == 2 ? std::strtol(argv[1], nullptr, 10) : 5'000;
    if (argc > 2 || n < 200 || n > tracekc::kMaxVariables / 10) {
      throw tracekc::InputError("usage: bench-scaling [N], with N from 200 to 5,000,000");
    }
    tracekc::report(static_cast<tracekc::Var>(n));
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 2;
  }
}
