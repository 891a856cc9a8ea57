// What compiling in parts would gain. Splits each formula, compiles the parts one after the other,
// merges them, and projects the time of a run on WORKERS from these CPU times. With `rules`, it
// compares the ways to choose the cut instead, by the sum and the longest of the parts' times.
// Usage: bench-parts project WORKERS,... FORMULA...
//        bench-parts rules PARTS FORMULA...

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <numeric>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "circuit/io/circuit_file.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/formula/part_digest.hpp"
#include "compiler/parts/cut.hpp"
#include "compiler/parts/merge.hpp"
#include "compiler/parts/split.hpp"
#include "compiler/search/compile.hpp"

namespace tracekc::parts {
namespace {

template <class Work>
double cpu_seconds(Work work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

struct Whole {
  std::string name;
  Cnf cnf;
  Circuit circuit;
  double seconds;

  explicit Whole(const std::filesystem::path& path)
      : name(path.filename().string().substr(0, path.filename().string().find(".cnf"))),
        cnf(std::get<Cnf>(read_dimacs(Source::open(path.string())))),
        seconds(cpu_seconds([&] { circuit = compile(cnf); })) {}
};

struct InParts {
  double split = 0;
  std::vector<double> parts;
  double merge = 0;
  /// Of the merged circuit, as a multiple of the whole's.
  double size = 0;

  InParts(const Whole& whole, std::uint32_t count, CutRule rule) {
    std::vector<Cube> cubes;
    split = cpu_seconds([&] { cubes = choose_cubes(whole.cnf, count, rule, {}); });
    Merger merger;
    Circuit circuit;
    for (const Label& label : labels_of_split(label_of(whole.cnf), cubes)) {
      parts.push_back(cpu_seconds([&] { circuit = compile(part_of(whole.cnf, label)); }));
      merge += cpu_seconds([&] { merger.add(circuit, label.name()); });
    }
    merge += cpu_seconds([&] { circuit = std::move(merger).finish(); });
    if (fingerprint_of(circuit, {}) != fingerprint_of(whole.circuit, {})) {
      throw Error(whole.name + ": the merged circuit is not that of the whole");
    }
    size = static_cast<double>(circuit_size(circuit)) /
           static_cast<double>(circuit_size(whole.circuit));
  }

  [[nodiscard]] double work() const { return std::accumulate(parts.begin(), parts.end(), 0.0); }
  /// When the last of `workers` is done, if each takes the next part as soon as it is free.
  [[nodiscard]] double makespan(std::uint32_t workers) const {
    std::vector<double> ends(workers);
    for (const double seconds : parts) *std::ranges::min_element(ends) += seconds;
    return std::ranges::max(ends);
  }
};

void project(const std::string& counts, const std::vector<std::string>& paths) {
  fmt::print(
      "| formula | whole, s | workers | split, s | longest part, s | merge, s | work | size | "
      "speed-up of the parts | speed-up |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
  for (const std::string& path : paths) {
    const Whole whole(path);
    std::string start = fmt::format("{} | {:.1f}", whole.name, whole.seconds);
    std::istringstream list(counts);
    for (std::string count; std::getline(list, count, ',');) {
      const auto workers = static_cast<std::uint32_t>(std::stoul(count));
      const InParts run(whole, 2 * workers, CutRule::LeastWork);
      const double makespan = run.makespan(workers);
      fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.2f} | {:.1f} | {:.1f} | {:.1f} | {:.1f} |\n",
                 std::exchange(start, "|"), workers, run.split, std::ranges::max(run.parts),
                 run.merge, run.work() / whole.seconds, run.size, whole.seconds / makespan,
                 whole.seconds / (run.split + makespan + run.merge));
      std::fflush(stdout);
    }
  }
}

void compare_rules(std::uint32_t count, const std::vector<std::string>& paths) {
  constexpr std::array kRules = {CutRule::LeastWork, CutRule::TopBag, CutRule::Occurrences};
  fmt::print(
      "| formula | least work left, top bag | most occurrences, top bag | most occurrences |\n"
      "|---|--:|--:|--:|\n");
  for (const std::string& path : paths) {
    const Whole whole(path);
    std::string row = "| " + whole.name;
    for (const CutRule rule : kRules) {
      const InParts run(whole, count, rule);
      row += fmt::format(" | {:.1f}, {:.2f}", run.work() / whole.seconds,
                         std::ranges::max(run.parts) / whole.seconds);
    }
    fmt::print("{} |\n", row);
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace tracekc::parts

int main(int argc, char** argv) {
  try {
    const std::string mode = argc > 3 ? argv[1] : "";
    if (mode == "project") {
      tracekc::parts::project(argv[2], {argv + 3, argv + argc});
    } else if (mode == "rules") {
      tracekc::parts::compare_rules(static_cast<std::uint32_t>(std::stoul(argv[2])),
                                    {argv + 3, argv + argc});
    } else {
      throw tracekc::InputError(
          "usage: bench-parts project WORKERS,... FORMULA..., or bench-parts rules PARTS "
          "FORMULA...");
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 2;
  }
}
