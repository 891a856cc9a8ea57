#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <set>

#include "circuit/io/circuit_file.hpp"
#include "circuit/structure.hpp"
#include "query/count.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/fuzz/targets/promises.hpp"
#include "tests/fuzz/targets/sample_values.hpp"

namespace tracekc::fuzz {
namespace {

std::uint64_t values_of(const Circuit& circuit) {
  std::vector<std::uint64_t> values = {0, kAllTrue};
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
    const Kind kind = circuit.kind(node);
    const bool is_or = kind == Kind::IndependentOr || kind == Kind::DeterministicOr;
    std::uint64_t value = is_or || kind == Kind::Xor ? 0 : kAllTrue;
    for (const NodeId child : circuit.children(node)) {
      const std::uint64_t other = values.at(child);
      value = kind == Kind::And ? value & other : (is_or ? value | other : value ^ other);
    }
    if (kind == Kind::Literal) value = sample_values(circuit.literal(node));
    if (kind == Kind::Decision) {
      const std::uint64_t high = sample_values(Lit(circuit.variable(node), true));
      value = (high & values[circuit.high(node)]) | (~high & values[circuit.low(node)]);
    }
    values.push_back(value);
  }
  return values.at(circuit.root());
}

bool is_decomposable(const Circuit& circuit) {
  std::vector<std::set<Var>> below(circuit.num_nodes());
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
    const Kind kind = circuit.kind(node);
    const bool may_share = kind == Kind::Decision || kind == Kind::DeterministicOr;
    for (const NodeId child : circuit.children(node)) {
      for (const Var variable : below[child]) {
        if (!below[node].insert(variable).second && !may_share) return false;
      }
    }
    if (kind != Kind::Decision && kind != Kind::Literal) continue;
    require(circuit.variables().in_scope(circuit.variable(node)), "variables are in scope");
    if (!below[node].insert(circuit.variable(node)).second) return false;
  }
  return true;
}

void check_circuit(const Circuit& circuit) {
  const Variables& variables = circuit.variables();
  // Counting and writing take time by the number of variables.
  if (variables.count > 10'000) return;
  const std::uint64_t values = values_of(circuit);
  const auto models = attempt([&] { return count_models(circuit); }, "");
  // A sum's children are only assumed to share no model, and counting may find that they do.
  const bool has_sum = has_kind(circuit, {Kind::DeterministicOr});
  require(models || has_sum, "a circuit of decisions can be counted");
  if (variables.count <= 6 && !has_sum) {
    require((*models << (6 - variables.scope_size())) == std::popcount(values),
            "the count is right");
  }
  for (const Format format : {Format::C2d, Format::D4, Format::Dldd, Format::Binary}) {
    const Circuit again =
        read_circuit(written_by([&](Output& out) { write_circuit(circuit, format, out); }));
    require(values_of(again) == values, "the function survives writing");
    require(format != Format::Binary || again.variables() == variables, "the variables survive");
  }
}

std::optional<Circuit> try_circuit(const std::string& bytes) {
  auto circuit = attempt_on(bytes, [](const Source& source) {
    return read_circuit(source, {.diagnostics = checked_diagnostics()});
  });
  if (circuit) check_variables(circuit->variables());
  return circuit;
}

/// Short lines take a fast path, and long ones the scanner, which is the judge of that path.
std::string with_long_lines(std::string_view text) {
  std::string padded;
  for (const char c : text) {
    if (c == '\n') padded.append(7000, ' ');
    padded += c;
  }
  return padded;
}

/// A .kc file ends in the hash of the rest, which no mutation would get right.
std::string with_right_checksum(std::string bytes) {
  if (bytes.size() < sizeof(std::uint64_t)) return bytes;
  const std::size_t hashed = bytes.size() - sizeof(std::uint64_t);
  const std::uint64_t sum = XXH3_64bits(bytes.data(), hashed);
  std::memcpy(bytes.data() + hashed, &sum, sizeof sum);
  return bytes;
}

}  // namespace

bool circuit_target(const std::string& bytes) {
  const auto circuit = try_circuit(bytes);
  const auto is_plain = [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); };
  // The padded text is slow to read, so a sample of the inputs gets this check.
  if (bytes.size() % 8 == 0 && bytes.size() < 500 && std::ranges::all_of(bytes, is_plain)) {
    const auto slowly = try_circuit(with_long_lines(bytes));
    require(circuit ? slowly && values_of(*slowly) == values_of(*circuit) : !slowly,
            "blanks at the ends of lines change nothing");
  }
  if (!circuit) return false;
  require(is_decomposable(*circuit), "a circuit that loads is decomposable");
  check_circuit(*circuit);
  return true;
}

bool binary_target(const std::string& bytes) {
  const auto circuit = try_circuit(with_right_checksum(bytes));
  if (!circuit) return false;
  if (is_decomposable(*circuit)) {
    check_circuit(*circuit);
  } else {
    constexpr std::size_t kFlags = 12;
    require((bytes[kFlags] & 1) != 0, "only a file that vouches for its circuit goes unchecked");
  }
  return true;
}

}  // namespace tracekc::fuzz
