// How fast each circuit format is written and loaded, in CPU time.
// Usage: bench-formats FILE...   (CNFs, which are compiled first, or circuits)

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <filesystem>
#include <functional>
#include <vector>

#include "circuit/base/output_file.hpp"
#include "circuit/io/circuit_file.hpp"
#include "circuit/structure.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/search/compile.hpp"

namespace tracekc {
namespace {

/// The least time of each piece of work. They take turns, so that a busy spell of the machine does
/// not fall on one alone; in its turn, each runs for 10 ms and at least twice.
std::vector<double> least_seconds(const std::vector<std::function<void()>>& works) {
  constexpr int kTurns = 6;
  std::vector<double> least(works.size(), HUGE_VAL);
  for (int turn = 0; turn < kTurns; ++turn) {
    for (std::size_t at = 0; at < works.size(); ++at) {
      double total = 0;
      for (int run = 0; run < 2 || total < 0.01; ++run) {
        const std::clock_t start = std::clock();
        works[at]();
        const double seconds = static_cast<double>(std::clock() - start + 1) / CLOCKS_PER_SEC;
        least[at] = std::min(least[at], seconds);
        total += seconds;
      }
    }
  }
  return least;
}

struct Speeds {
  double megabytes;
  double write_seconds;
  double load_seconds;
};

/// By Format.
std::array<Speeds, 4> measure(const Circuit& circuit) {
  std::vector<std::filesystem::path> paths;
  std::vector<std::function<void()>> works;
  for (const Format format : {Format::C2d, Format::D4, Format::Dldd, Format::Binary}) {
    const auto path = std::filesystem::temp_directory_path() /
                      fmt::format("tracekc-formats-{}-{}", getpid(), paths.size());
    OutputFile file(paths.emplace_back(path));
    write_circuit(circuit, format, file.out());
    file.commit();
    works.emplace_back([&circuit, format] {
      Output nowhere([](std::string_view) {});
      write_circuit(circuit, format, nowhere);
    });
    works.emplace_back([path] { (void)read_circuit(Source::open(path)); });
  }
  const std::vector<double> seconds = least_seconds(works);
  std::array<Speeds, 4> speeds{};
  for (std::size_t at = 0; at < speeds.size(); ++at) {
    speeds[at] = {static_cast<double>(std::filesystem::file_size(paths[at])) / 1e6, seconds[2 * at],
                  seconds[2 * at + 1]};
    std::filesystem::remove(paths[at]);
  }
  return speeds;
}

Circuit bare_circuit(const std::string& path) {
  const Source source = Source::open(path);
  Circuit circuit =
      detect_format(source) ? read_circuit(source) : compile(std::get<Cnf>(read_dimacs(source)));
  // An .nnf has no names or weights to load, so the other formats get none either.
  const Var count = circuit.variables().count;
  return std::move(circuit).with_variables({count});
}

void report(std::span<char*> paths) {
  constexpr std::array kColumns{"write c2d", "write d4", "load c2d", "load d4",
                                "load dldd", "load kc",  "kc / nnf", "kc / dldd"};
  fmt::print(
      "Speeds in MB/s, for .kc in bytes of the c2d file. Then how many times as fast .kc loads as\n"
      "the faster of c2d and d4, and as dldd.\n");
  fmt::print("{:<30}{:>10}{:>10}{:>10}", "", "c2d MB", "check ms", "kc ms");
  for (const char* column : kColumns) fmt::print("{:>10}", column);
  std::array<double, kColumns.size()> logs{};
  for (const char* path : paths) {
    const Circuit circuit = bare_circuit(path);
    const auto [c2d, d4, dldd, binary] = measure(circuit);
    const std::array row{c2d.megabytes / c2d.write_seconds,
                         d4.megabytes / d4.write_seconds,
                         c2d.megabytes / c2d.load_seconds,
                         d4.megabytes / d4.load_seconds,
                         dldd.megabytes / dldd.load_seconds,
                         c2d.megabytes / binary.load_seconds,
                         std::min(c2d.load_seconds, d4.load_seconds) / binary.load_seconds,
                         dldd.load_seconds / binary.load_seconds};
    fmt::print("\n{:<30.29}{:>10.2f}{:>10.2f}{:>10.2f}",
               std::filesystem::path(path).stem().string(), c2d.megabytes,
               1000 * least_seconds({[&] { (void)find_overlap(circuit); }})[0],
               1000 * binary.load_seconds);
    for (std::size_t column = 0; column < row.size(); ++column) {
      fmt::print("{:>10.1f}", row[column]);
      logs[column] += std::log(row[column]) / static_cast<double>(paths.size());
    }
  }
  fmt::print("\n{:<60}", "geometric mean");
  for (const double log : logs) fmt::print("{:>10.1f}", std::exp(log));
  fmt::print("\n");
}

}  // namespace
}  // namespace tracekc

int main(int argc, char** argv) {
  try {
    if (argc < 2) throw tracekc::InputError("usage: bench-formats FILE...");
    tracekc::report({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 2;
  }
}
