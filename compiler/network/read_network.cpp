#include "compiler/network/read_network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "circuit/base/reading.hpp"
#include "compiler/network/read/formats.hpp"

namespace tracekc {
namespace {

using NetworkReader = Network (*)(const Source&, const Diagnostics&);

/// Skips white space and the comments of all four formats.
void skip_preamble(Scanner& scanner) {
  while (scanner.skip_space()) {
    const std::string_view rest = scanner.remaining();
    if (rest.starts_with("/*")) {
      scanner.advance(std::min(rest.find("*/", 2), rest.size()) + 2);
    } else if (rest.starts_with("//") || rest.starts_with('%') || rest.starts_with('#')) {
      scanner.skip_line();
    } else {
      return;
    }
  }
}

NetworkReader reader_for(const Source& source) {
  Scanner scanner(source);
  skip_preamble(scanner);
  if (scanner.peek() == '<') return read_xmlbif;
  std::string_view word = scanner.word();
  word = word.substr(0, word.find_first_of("{\"#%"));
  if (is_any_of(word, {"bayes", "markov"})) return read_uai;
  if (is_any_of(word, {"network", "variable"})) return read_bif;
  if (is_any_of(word, {"net", "node", "class", "discrete", "continuous"})) return read_hugin;
  return nullptr;
}

}  // namespace

bool is_network(const Source& source) { return reader_for(source) != nullptr; }

Network read_network(const Source& source, const Diagnostics& diagnostics) {
  if (!Scanner(source).skip_space()) {
    throw InputError(fmt::format("{}: the file is empty", source.name()));
  }
  const NetworkReader reader = reader_for(source);
  if (reader == nullptr) {
    throw InputError(fmt::format("{}: not a network; give a BIF, Hugin .net, XMLBIF or UAI file",
                                 source.name()));
  }
  source.warn_of_encoding(diagnostics);
  return reader(source, diagnostics);
}

}  // namespace tracekc
