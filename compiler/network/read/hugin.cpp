#include <fmt/core.h>

#include "compiler/network/read/declarations.hpp"
#include "compiler/network/read/formats.hpp"
#include "compiler/network/read/lexer.hpp"

namespace tracekc {
namespace {

class HuginReader {
 public:
  HuginReader(const Source& source, const Diagnostics& diagnostics)
      : lexer_(source, {.punctuation = "{}();|=", .comment = "%"}),
        declarations_(source),
        source_(&source),
        diagnostics_(&diagnostics) {}

  Network read() && {
    const bool in_class = lexer_.accept("class");
    if (in_class) {
      lexer_.name("the name of the class");
      lexer_.expect("{");
    }
    while (in_class ? !lexer_.accept("}") : !lexer_.at_end()) read_item(in_class);
    if (!lexer_.at_end()) lexer_.fail("more follows the first class; save the network flattened");
    return std::move(declarations_).finish(*diagnostics_);
  }

 private:
  void read_item(bool in_class) {
    for (const char* const kind : {"continuous", "decision", "utility", "function", "instance"}) {
      if (!lexer_.at(kind)) continue;
      lexer_.fail(fmt::format("{} nodes are not supported, only discrete chance nodes", kind));
    }
    const std::size_t line = lexer_.line();
    if (lexer_.accept("discrete")) return;
    if (lexer_.accept("net")) {
      lexer_.expect("{");
      while (!lexer_.accept("}")) skip_attribute();
    } else if (lexer_.accept("node")) {
      read_node(line);
    } else if (lexer_.accept("potential")) {
      read_potential(line);
    } else if (in_class) {
      skip_attribute();
    } else {
      lexer_.expected(R"("node" or "potential")");
    }
  }

  void skip_attribute() {
    lexer_.name("an attribute or \"}\"");
    lexer_.expect("=");
    lexer_.skip_statement();
  }

  std::vector<std::string> read_list() {
    std::vector<std::string> items;
    lexer_.expect("=");
    lexer_.expect("(");
    while (!lexer_.accept(")")) items.emplace_back(lexer_.name("a state or \")\""));
    lexer_.expect(";");
    return items;
  }

  void read_node(std::size_t line) {
    const std::string_view name = lexer_.name("a node's name");
    std::vector<std::string> states;
    std::vector<std::string> values;
    lexer_.expect("{");
    while (!lexer_.accept("}")) {
      if (lexer_.accept("states")) {
        states = read_list();
      } else if (lexer_.accept("state_values")) {
        values = read_list();
      } else {
        skip_attribute();
      }
    }
    // Numbered nodes, and interval nodes with their one more bound, may leave the labels empty.
    for (std::size_t i = 0; i < states.size(); ++i) {
      if (!states[i].empty()) continue;
      if (values.size() == states.size() + 1) {
        states[i] = values[i] + "-" + values[i + 1];
      } else {
        states[i] = values.size() == states.size() ? values[i] : std::to_string(i);
      }
    }
    declarations_.add_variable(name, std::move(states), line);
  }

  /// The parentheses only group the entries, but must match.
  std::vector<double> read_data() {
    std::vector<double> values;
    lexer_.expect("=");
    std::size_t depth = 0;
    while (depth > 0 || !lexer_.accept(";")) {
      if (lexer_.accept("(")) {
        ++depth;
      } else if (depth > 0 && lexer_.accept(")")) {
        --depth;
      } else {
        values.push_back(lexer_.entry());
      }
    }
    return values;
  }

  void read_potential(std::size_t line) {
    lexer_.expect("(");
    std::vector<std::string_view> family = {lexer_.name("a node")};
    if (lexer_.accept("|")) {
      while (lexer_.at_name()) family.push_back(lexer_.name("a parent"));
    }
    lexer_.expect(")");
    Factor factor{declarations_.scope_of(family, line), {}};
    bool has_data = false;
    bool has_model = false;
    lexer_.expect("{");
    while (!lexer_.accept("}")) {
      has_model = has_model || lexer_.at("model_data");
      if (lexer_.accept("data")) {
        factor.values = read_data();
        has_data = true;
      } else {
        skip_attribute();
      }
    }
    if (!has_data && has_model) {
      declarations_.fail(line, "expressions are not supported; save the network with its tables");
    }
    if (!has_data) {
      const Network& network = declarations_.network();
      factor.values.assign(static_cast<std::size_t>(network.table_size(factor.scope)),
                           1.0 / network.variables[factor.scope.back()].size);
      diagnostics_->warn(
          fmt::format("{}:{}: the potential of {} has no data, and is taken as uniform",
                      source_->name(), line, quoted(family[0])));
    }
    declarations_.add_table(std::move(factor), line);
  }

  NetworkLexer lexer_;
  Declarations declarations_;
  const Source* source_;
  const Diagnostics* diagnostics_;
};

}  // namespace

Network read_hugin(const Source& source, const Diagnostics& diagnostics) {
  return HuginReader(source, diagnostics).read();
}

}  // namespace tracekc
