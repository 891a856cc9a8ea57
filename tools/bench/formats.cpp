// How fast each circuit format is written and loaded, in CPU time.
// Usage: bench-formats FILE...   (CNFs, which are compiled first, or circuits)

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <filesystem>

#include "circuit/base/output_file.hpp"
#include "circuit/io/circuit_file.hpp"
#include "circuit/structure.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/search/compile.hpp"

namespace tracekc {
namespace {

/// The least of at least three runs.
template <class Work>
double least_seconds(Work work) {
  double least = HUGE_VAL;
  double total = 0;
  for (int run = 0; run < 3 || total < 0.1; ++run) {
    const std::clock_t start = std::clock();
    work();
    const double seconds = static_cast<double>(std::clock() - start + 1) / CLOCKS_PER_SEC;
    least = std::min(least, seconds);
    total += seconds;
  }
  return least;
}

struct Speeds {
  double megabytes;
  double write_seconds;
  double load_seconds;
};

Speeds measure(const Circuit& circuit, Format format) {
  const auto path =
      std::filesystem::temp_directory_path() / fmt::format("tracekc-formats-{}", getpid());
  OutputFile file(path);
  write_circuit(circuit, format, file.out());
  file.commit();
  const Speeds speeds{static_cast<double>(std::filesystem::file_size(path)) / 1e6,
                      least_seconds([&] {
                        Output nowhere([](std::string_view) {});
                        write_circuit(circuit, format, nowhere);
                      }),
                      least_seconds([&] { (void)read_circuit(Source::open(path)); })};
  std::filesystem::remove(path);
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
  constexpr std::array kColumns{"write c2d", "write d4",  "load c2d",
                                "load d4",   "load dldd", "kc gain"};
  fmt::print("Speeds in MB/s; the gain of .kc is over the faster of c2d and d4.\n");
  fmt::print("{:<30}{:>10}{:>10}{:>10}", "", "c2d MB", "check ms", "kc ms");
  for (const char* column : kColumns) fmt::print("{:>10}", column);
  std::array<double, kColumns.size()> logs{};
  for (const char* path : paths) {
    const Circuit circuit = bare_circuit(path);
    const Speeds c2d = measure(circuit, Format::C2d);
    const Speeds d4 = measure(circuit, Format::D4);
    const Speeds dldd = measure(circuit, Format::Dldd);
    const Speeds binary = measure(circuit, Format::Binary);
    const std::array row{c2d.megabytes / c2d.write_seconds,
                         d4.megabytes / d4.write_seconds,
                         c2d.megabytes / c2d.load_seconds,
                         d4.megabytes / d4.load_seconds,
                         dldd.megabytes / dldd.load_seconds,
                         std::min(c2d.load_seconds, d4.load_seconds) / binary.load_seconds};
    fmt::print("\n{:<30.29}{:>10.2f}{:>10.2f}{:>10.2f}",
               std::filesystem::path(path).stem().string(), c2d.megabytes,
               1000 * least_seconds([&] { (void)find_overlap(circuit); }),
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
