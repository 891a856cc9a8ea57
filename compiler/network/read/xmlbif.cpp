#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <pugixml.hpp>

#include "compiler/network/read/declarations.hpp"
#include "compiler/network/read/formats.hpp"
#include "compiler/network/read/lexer.hpp"
#include "compiler/network/state_index.hpp"

namespace tracekc {
namespace {

/// The elements below `parent` with either name, in any case: dialects differ in both.
std::vector<pugi::xml_node> elements(pugi::xml_node parent, std::string_view name,
                                     std::string_view older_name = {}) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (child.type() != pugi::node_element) continue;
    if (equal_ignoring_case(child.name(), name) || equal_ignoring_case(child.name(), older_name)) {
      found.push_back(child);
    }
  }
  return found;
}

/// Comments and CDATA sections cut a text into pieces.
std::string text_in(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node piece : element.children()) text += piece.value();
  return std::string(without_space(text));
}

class XmlbifReader {
 public:
  explicit XmlbifReader(const Source& source) : text_(source.content()), declarations_(source) {
    for (std::size_t i = 0; i < text_.size(); ++i) {
      if (text_[i] == '\n') line_ends_.push_back(static_cast<std::ptrdiff_t>(i));
    }
  }

  Network read(const Diagnostics& diagnostics) && {
    // A Source is UTF-8 already, whatever the declaration says. No DTD or entity is ever fetched.
    pugi::xml_document document;
    const pugi::xml_parse_result result =
        document.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!result) {
      declarations_.fail(line_at(result.offset),
                         fmt::format("not well-formed XML: {}", result.description()));
    }
    const pugi::xml_node root = document.document_element();
    if (!equal_ignoring_case(root.name(), "BIF")) {
      declarations_.fail(line_of(root), fmt::format("the root element is {}, not BIF; save the "
                                                    "network as XMLBIF",
                                                    quoted(root.name())));
    }
    const pugi::xml_node network = only(root, "NETWORK");
    for (const pugi::xml_node node : elements(network, "VARIABLE")) read_variable(node);
    for (const pugi::xml_node node : elements(network, "DEFINITION", "PROBABILITY")) {
      read_definition(node);
    }
    return std::move(declarations_).finish(diagnostics);
  }

 private:
  [[nodiscard]] std::size_t line_at(std::ptrdiff_t offset) const {
    const auto ends_before = std::lower_bound(line_ends_.begin(), line_ends_.end(), offset);
    return static_cast<std::size_t>(ends_before - line_ends_.begin()) + 1;
  }
  [[nodiscard]] std::size_t line_of(pugi::xml_node node) const {
    return line_at(node.offset_debug());
  }

  [[nodiscard]] pugi::xml_node only(pugi::xml_node parent, std::string_view name) const {
    const std::vector<pugi::xml_node> found = elements(parent, name);
    if (found.size() != 1) {
      declarations_.fail(line_of(parent), fmt::format("this {} needs one {} element, and has {}",
                                                      parent.name(), name, found.size()));
    }
    return found[0];
  }

  void read_variable(pugi::xml_node node) {
    const std::string_view type = node.attribute("TYPE").value();
    if (equal_ignoring_case(type, "decision") || equal_ignoring_case(type, "utility")) {
      declarations_.fail(line_of(node),
                         fmt::format("{} variables are not supported, only nature", type));
    }
    std::vector<std::string> states;
    for (const pugi::xml_node outcome : elements(node, "OUTCOME", "VALUE")) {
      states.push_back(text_in(outcome));
    }
    declarations_.add_variable(text_in(only(node, "NAME")), std::move(states), line_of(node));
  }

  void read_definition(pugi::xml_node node) {
    std::vector<std::string> family = {text_in(only(node, "FOR"))};
    for (const pugi::xml_node given : elements(node, "GIVEN")) family.push_back(text_in(given));
    Factor factor{declarations_.scope_of({family.begin(), family.end()}, line_of(node)), {}};
    const pugi::xml_node table = only(node, "TABLE");
    for (const pugi::xml_node piece : table.children()) {
      try {
        for (const std::string_view word : split_outside_quotes(piece.value(), " \t\n")) {
          if (!word.empty()) factor.values.push_back(parse_entry(word));
        }
      } catch (const InputError& error) {
        declarations_.fail(line_of(piece), error.what());
      }
    }
    declarations_.add_table(std::move(factor), line_of(table));
  }

  std::string_view text_;
  std::vector<std::ptrdiff_t> line_ends_;
  Declarations declarations_;
};

}  // namespace

Network read_xmlbif(const Source& source, const Diagnostics& diagnostics) {
  return XmlbifReader(source).read(diagnostics);
}

}  // namespace tracekc
