// Splits delimited text into rows and cells, after RFC 4180.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace simrun {

inline constexpr std::size_t max_table_columns = 16'384;

struct TableCell {
  std::string_view text;  ///< without padding and outer quotes
  bool is_quoted = false;

  /// Appends the text with doubled quotes made single.
  void append_to(std::string& out) const;
};

struct TableRow {
  std::size_t line = 0;          ///< where it starts, from 1
  bool is_comment = false;       ///< In a comment, the cells are what follows the '#'.
  std::vector<TableCell> cells;  ///< up to the last one that is not empty

  /// The number of empty cells that it starts with.
  [[nodiscard]] std::size_t indent() const;
};

/// A space as the delimiter stands for any run of spaces and tabs.
class RowReader {
 public:
  RowReader(std::string_view text, char delimiter, std::string_view file_name)
      : rest_(text), delimiter_(delimiter), file_name_(file_name) {}

  /// Reads the next row that is not blank; false at the end. Throws InputError if it is too wide.
  bool read(TableRow& row);

 private:
  void read_cells(std::string_view& text, TableRow& row);
  TableCell read_cell(std::string_view& text);
  [[nodiscard]] std::size_t closing_quote(std::string_view text) const;
  [[nodiscard]] std::string_view skip_padding(std::string_view text) const;
  [[nodiscard]] std::string_view after_quote(std::string_view text) const {
    return delimiter_ == ' ' ? text : skip_padding(text);
  }
  [[nodiscard]] bool is_delimiter(char c) const {
    return c == delimiter_ || (c == '\t' && delimiter_ == ' ');
  }

  std::string_view rest_;
  char delimiter_;
  std::string_view file_name_;
  std::size_t line_ = 1;
};

}  // namespace simrun
