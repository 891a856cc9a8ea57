#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/base/literal.hpp"

namespace tracekc {

/// Tells the comments that name a variable, `c 12 Air conditioning`, from prose that starts with a
/// number, `c 200 nodes, 500 clauses`.
class NameComments {
 public:
  /// A comment that starts with the word `number`. `text`, the rest, must outlive this.
  void add(std::string_view number, std::string_view text);
  [[nodiscard]] std::map<Var, std::string> names(Var count) const;

 private:
  struct Comment {
    Var variable;
    std::string_view text;
  };

  std::vector<Comment> plain_;
  std::vector<Comment> prose_;
};

}  // namespace tracekc
