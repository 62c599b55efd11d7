// Finds a table's delimiter, header and units row from the start of its text.
#pragma once

#include <optional>
#include <string_view>

#include "engine/input/table/rows.hpp"

namespace simrun {

/// Its rows point into the text. Data is whatever follows them.
struct TableLayout {
  char delimiter = ',';
  TableRow header;
  std::optional<TableRow> units;
};

/// Throws InputError if there is no header.
TableLayout find_layout(std::string_view text, std::string_view file_name);

}  // namespace simrun
