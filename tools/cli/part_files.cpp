#include "tools/cli/part_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "query/statistics.hpp"

namespace tracekc::cli {
namespace {

constexpr std::string_view kPartPrefix = "part-";

bool is_part_name(std::string_view name, std::string_view ending) {
  if (!name.starts_with(kPartPrefix) || !name.ends_with(ending)) return false;
  name.remove_prefix(kPartPrefix.size());
  name.remove_suffix(ending.size());
  return !name.empty() && name.find_first_not_of("0123456789.") == std::string_view::npos;
}

void check_file_system(const std::error_code& error, const std::string& path, const char* action) {
  if (error) throw InputError(fmt::format("{}: cannot {}: {}", path, action, error.message()));
}

}  // namespace

void declare_cnf_to_split(Arguments& arguments, InputOptions& options) {
  arguments.required("IN", "FILE", &options.path, "A CNF, maybe compressed; - is standard input");
  arguments.option("--assume", "LITERALS", &options.assume,
                   "Conjoin these literals, by number or name");
  arguments.option("--weights", "FILE", &options.weights, "Take the weights from this file");
  arguments.option("--vars", "N", &options.vars, "A larger number of variables than the header's");
  arguments.flag("--no-project", options.no_project, "Ignore the formula's shown set");
}

Cnf read_cnf_to_split(const InputOptions& options, Console& console) {
  Input input = read_input(options, console);
  Cnf* const cnf = std::get_if<Cnf>(std::get_if<Problem>(&input.content));
  if (cnf == nullptr) {
    const bool is_network =
        std::get_if<NetworkProblem>(std::get_if<Problem>(&input.content)) != nullptr;
    throw InputError(fmt::format("{}: only a CNF can be compiled in parts{}", options.path,
                                 is_network ? "; `tracekc convert` writes a network as one" : ""));
  }
  for (const Lit literal : input.assumptions) cnf->clauses.add({literal});
  return std::move(*cnf);
}

void check_part_count(std::uint32_t count) {
  if (count >= 1 && count <= parts::kMaxParts) return;
  throw InputError(
      fmt::format("--parts: expected a number from 1 to {}, found {}", parts::kMaxParts, count));
}

std::string part_path(const std::string& folder, const parts::Label& label,
                      std::string_view ending) {
  const std::string name = fmt::format("{}{}{}", kPartPrefix, label.name(true), ending);
  return (std::filesystem::path(folder) / name).string();
}

std::vector<std::string> part_files_in(const std::string& folder,
                                       std::initializer_list<std::string_view> endings) {
  std::vector<std::string> paths;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    if (std::ranges::any_of(endings, [&](auto ending) { return is_part_name(name, ending); })) {
      paths.push_back(entry.path().string());
    }
  }
  check_file_system(error, folder, "read the folder");
  std::ranges::sort(paths);
  return paths;
}

void make_folder(const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  check_file_system(error, folder, "make the folder");
}

void remove_file(const std::string& path) {
  std::error_code error;
  std::filesystem::remove(path, error);
  check_file_system(error, path, "delete");
}

nlohmann::ordered_json describe_merged(const Circuit& circuit, std::size_t parts,
                                       const Console& console) {
  if (!console.wants_json()) return nullptr;
  const CircuitStatistics shape = statistics(circuit, console.budget());
  return {{"satisfiable", circuit.root() != kFalse},
          {"class", name_of(shape.circuit_class)},
          {"variables", circuit.variables().count},
          {"nodes", shape.nodes},
          {"edges", shape.edges},
          {"size", shape.size},
          {"parts", parts}};
}

std::string merged_text(const Circuit& circuit) {
  if (circuit.root() == kFalse) return "false (unsatisfiable)";
  return fmt::format("a circuit of {} edges", circuit.num_edges());
}

}  // namespace tracekc::cli
