#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/network/network.hpp"
#include "compiler/structure/hypergraph.hpp"
#include "tools/cli/command.hpp"

namespace tracekc::cli {

/// A problem's hypergraph, and what its vertices are called.
struct Shape {
  Hypergraph hypergraph;
  /// Vertex v is variable v + 1 of these.
  Variables variables;
  /// A formula's variables go by their numbers as well as their names; a network's by name only.
  bool numbered = true;
};

[[nodiscard]] Shape shape_of(const Variables& variables, const LiteralLists& clauses);
[[nodiscard]] Shape shape_of(const Network& network);

struct GivenOrderOptions {
  std::optional<std::string> order = {};
  std::optional<std::string> td = {};

  [[nodiscard]] bool given() const { return order || td; }
};

/// Declares --order and --td.
void declare_given_order(Arguments& arguments, GivenOrderOptions& options);

/// The elimination order that one of the options gives. That of --order may leave vertices out.
[[nodiscard]] std::vector<Vertex> read_given_order(const GivenOrderOptions& options,
                                                   const Shape& shape);

/// As --order reads it: a variable a line.
void write_order(const std::vector<Vertex>& order, const Shape& shape, Output& out);

}  // namespace tracekc::cli
