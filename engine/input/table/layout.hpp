// Finds a table's delimiter, header and units row from the start of its text.
#pragma once

#include <optional>
#include <string_view>

#include "engine/input/table/rows.hpp"

namespace simrun {

/// Its rows point into the text. Data is whatever follows them.
struct TableLayout {
  char delimiter = ',';  ///< A space stands for any run of spaces and tabs.
  TableRow header;
  std::optional<TableRow> units;
  bool has_values = false;          ///< Some cells are numbers or times.
  bool starts_with_values = false;  ///< Most rows with values have one in their first cell.
  /// In nested rows, the header and its data leave this many cells empty. Rows that leave fewer
  /// belong to the outer levels, such as a cycler's cycles and steps.
  std::size_t nesting = 0;

  [[nodiscard]] std::size_t last_line() const { return units ? units->line : header.line; }
};

/// Whether a cell is a number, a number with a unit, a time or a date.
bool is_value(const TableCell& cell);

/// The delimiter is found too, unless one is given. Throws InputError if there is no header.
TableLayout find_layout(std::string_view text, std::string_view file_name, char delimiter = 0);

}  // namespace simrun
