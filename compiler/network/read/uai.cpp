#include <fmt/core.h>

#include "circuit/base/reading.hpp"
#include "compiler/network/read/declarations.hpp"
#include "compiler/network/read/formats.hpp"
#include "compiler/network/read/lexer.hpp"

namespace tracekc {
namespace {

/// A variable that is in no table has states that the file does not pay for.
constexpr std::size_t kMaxUnwrittenStates = 1'000'000;

void read_uai_variables(const Source& source, NetworkLexer& lexer, Network& network) {
  const std::size_t count = lexer.count("the number of variables", kMaxStates);
  std::size_t states = 0;
  for (std::size_t id = 0; id < count; ++id) {
    const std::size_t line = lexer.line();
    const auto size = static_cast<State>(lexer.count("a number of states", kMaxStates));
    if (size == 0) {
      throw InputError(source.name(), line,
                       fmt::format("variable {} has no states; give it at least 1", id));
    }
    states += size;
    if (states > kMaxStates) lexer.fail(fmt::format("beyond the limit of {} states", kMaxStates));
    if (states > source.content().size() + kMaxUnwrittenStates) {
      throw InputError(source.name(), line,
                       fmt::format("{} states are beyond the limit of {} more than the file has "
                                   "bytes; correct the sizes, or check that the file is whole",
                                   states, kMaxUnwrittenStates));
    }
    network.variables.push_back({std::to_string(id), size});
  }
}

void read_uai_scopes(NetworkLexer& lexer, Network& network) {
  const std::size_t count = lexer.count("the number of factors", UINT32_MAX);
  std::vector<std::size_t> last_seen_in(network.variables.size(), count);
  for (std::size_t index = 0; index < count; ++index) {
    std::vector<VariableId>& scope = network.factors.emplace_back().scope;
    const std::size_t arity = lexer.count("the size of a scope", network.variables.size());
    while (scope.size() < arity) {
      const auto variable = static_cast<VariableId>(
          lexer.count("a variable, numbered from 0", network.variables.size() - 1));
      if (last_seen_in[variable] == index) {
        lexer.fail(fmt::format("factor {} names variable {} twice; remove one", index, variable));
      }
      last_seen_in[variable] = index;
      scope.push_back(variable);
    }
  }
}

}  // namespace

Network read_uai(const Source& source, const Diagnostics& diagnostics) {
  NetworkLexer lexer(source, {.punctuation = "", .comment = "#"});
  const bool bayesian = lexer.accept("BAYES");
  if (!bayesian) lexer.expect("MARKOV");
  Network network;
  read_uai_variables(source, lexer, network);
  read_uai_scopes(lexer, network);

  std::vector<std::size_t> lines;
  for (Factor& factor : network.factors) {
    lines.push_back(lexer.line());
    const std::size_t entries = lexer.count("the number of entries of a table", UINT32_MAX);
    if (static_cast<double>(entries) != network.table_size(factor.scope)) {
      throw InputError(source.name(), lines.back(),
                       fmt::format("the table of factor {} is said to have {} entries, but its "
                                   "scope needs {}; correct one of them",
                                   lines.size() - 1, entries, network.table_size(factor.scope)));
    }
    while (factor.values.size() < entries) factor.values.push_back(lexer.entry());
  }
  if (!lexer.at_end()) lexer.expected("the end of the file after the last table");
  warn_of_open_end(source, diagnostics);
  if (bayesian) warn_of_row_sums(network, source, lines, diagnostics);
  return network;
}

}  // namespace tracekc
