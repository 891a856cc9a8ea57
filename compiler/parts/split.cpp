#include "compiler/parts/split.hpp"

#include <fmt/core.h>

#include "circuit/base/error.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/parts/cut.hpp"
#include "compiler/parts/digest.hpp"
#include "compiler/parts/seal.hpp"

namespace tracekc::parts {

Label label_of(const Cnf& cnf) {
  if (std::optional<Label> label = true_label(cnf)) return std::move(*label);
  return {digest_of(cnf, cnf.clauses.size())};
}

std::vector<Label> split(const Cnf& cnf, const SplitOptions& options) {
  if (options.parts < 1 || options.parts > kMaxParts) {
    throw InputError(
        fmt::format("a split has from 1 to {} parts, not {}", kMaxParts, options.parts));
  }
  return labels_of_split(label_of(cnf),
                         choose_cubes(cnf, options.parts, CutRule::LeastWork, options.budget));
}

Cnf part_of(const Cnf& cnf, const Label& label) {
  const std::optional<Label> own = true_label(cnf);
  const Cube cube = label.cube();
  Cnf part = cnf;
  for (std::size_t at = own ? own->cube().size() : 0; at < cube.size(); ++at) {
    part.clauses.add({cube[at]});
  }
  part.variables.attachments[kLabelKey] = label_text(label);
  return part;
}

void write_part(const Cnf& part, Output& out) {
  const auto& attachments = part.variables.attachments;
  if (const auto label = attachments.find(kLabelKey); label != attachments.end()) {
    out << "c " << kLabelKey << ' ' << label->second << '\n';
  }
  write_dimacs(part, out);
}

}  // namespace tracekc::parts
