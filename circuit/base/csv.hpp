#pragma once

#include <string>
#include <vector>

#include "circuit/base/scanner.hpp"

namespace tracekc {

/// The records of a CSV file. The separator is the one that a first line `sep=X` names, or else the
/// commonest of comma, semicolon and tab in the first record. `source` must outlive it.
class CsvReader {
 public:
  explicit CsvReader(const Source& source);

  /// Reads the next record, if there is one. Fields lose their quotes and the
  /// blanks around them. An empty line is one empty field.
  bool next(std::vector<std::string>& fields);
  /// Where the record that was read last starts.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] char separator() const { return separator_; }

 private:
  void skip_padding();
  void read_quoted(std::string& field);

  Scanner scanner_;
  char separator_ = ',';
  std::size_t line_ = 1;
};

}  // namespace tracekc
