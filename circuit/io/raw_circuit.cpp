#include "circuit/io/raw_circuit.hpp"

#include <fmt/core.h>

namespace tracekc {

RawCircuit::RawCircuit() {
  gates.push_back({Kind::False, 0, 0, 0, 0, 0});
  gates.push_back({Kind::True, 0, 0, 0, 0, 0});
}

RawCircuit::Operand RawCircuit::add(const Gate& gate) {
  if (gates.size() >= kMaxNodes || operands.size() > kMaxEdges) {
    throw LimitReached(
        fmt::format("the file passes the limit of {} nodes or {} edges", kMaxNodes, kMaxEdges));
  }
  gates.push_back(gate);
  return static_cast<Operand>(gates.size() - 1);
}

RawCircuit::Operand RawCircuit::add(Kind kind, Var variable, std::size_t first, std::size_t label,
                                    std::size_t line) {
  const auto narrow = [](std::size_t number) { return static_cast<std::uint32_t>(number); };
  return add({kind, variable, narrow(first), narrow(operands.size() - first), narrow(label),
              narrow(line)});
}

void refuse_literal(const Scanner& scanner, std::int64_t number, Var count) {
  if (number == 0) scanner.fail("0 is no literal");
  if (count == kMaxVariables) {
    scanner.fail(fmt::format("literal {} is beyond the limit of {} variables", number, count));
  }
  scanner.fail(fmt::format(
      "literal {} is beyond the {} variables; correct their number in the header, or in --vars or "
      "--source",
      number, count));
}

std::string not_decomposable(std::uint32_t node, Var variable) {
  return fmt::format(
      "node {} is not decomposable: variable {} occurs in two of its parts, so answers from this "
      "circuit would be wrong; compile the formula again",
      node, variable);
}

Var read_variable_count(Scanner& scanner) {
  const std::int64_t count = scanner.integer("the number of variables");
  if (count < 0 || count > kMaxVariables) {
    scanner.fail(
        fmt::format("{} variables are not between 0 and the limit of {}", count, kMaxVariables));
  }
  return static_cast<Var>(count);
}

}  // namespace tracekc
