#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/formula/part_label.hpp"
#include "tools/cli/input.hpp"

// What `split`, `merge` and tracekc-mpi have in common.

namespace tracekc::cli {

/// Declares IN and those options of `declare_input` that apply to a formula.
void declare_cnf_to_split(Arguments& arguments, InputOptions& options);
/// IN with its assumptions as unit clauses. Anything but a CNF is refused.
[[nodiscard]] Cnf read_cnf_to_split(const InputOptions& options, Console& console);
/// Of the value of --parts.
void check_part_count(std::uint32_t count);

/// "FOLDER/part-03.2" and then `ending`.
[[nodiscard]] std::string part_path(const std::string& folder, const parts::Label& label,
                                    std::string_view ending);
/// The paths in `folder` that `part_path` could give with one of `endings`, sorted.
[[nodiscard]] std::vector<std::string> part_files_in(
    const std::string& folder, std::initializer_list<std::string_view> endings);
/// With its parents, unless it is there.
void make_folder(const std::string& folder);
/// Unless it is gone.
void remove_file(const std::string& path);

/// The JSON fields of a merged circuit, or null without --json.
[[nodiscard]] nlohmann::ordered_json describe_merged(const Circuit& circuit, std::size_t parts,
                                                     const Console& console);
/// "a circuit of 12 edges", for a note.
[[nodiscard]] std::string merged_text(const Circuit& circuit);

}  // namespace tracekc::cli
