#include "engine/input/table/data_rows.hpp"

#include <algorithm>

#include "engine/input/table/headings.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

constexpr std::string_view summary_words =
    "total*, sum, summe, mean, average, avg, median, min, minimum, max, maximum, count, end, "
    "gesamt";

bool have_same_cells(const TableRow& a, const TableRow& b) {
  return std::ranges::equal(a.cells, b.cells, {}, &TableCell::text, &TableCell::text);
}

}  // namespace

bool DataRows::read(TableRow& row) {
  while (reader_.read(row)) {
    if (row.line <= layout_.last_line() || row.is_comment) continue;
    if (repeats_header(row)) {
      ++skipped_.repeated_headers;
    } else if (layout_.nesting > 0 && row.indent() < layout_.nesting) {
      ++skipped_.outer_rows;
    } else if (could_start_footer(row) && skip_footer()) {
      return false;
    } else {
      last_data_line_ = row.line;
      return true;
    }
  }
  return false;
}

bool DataRows::repeats_header(const TableRow& row) const {
  if (!layout_.has_values || last_data_line_ == 0) return false;
  return have_same_cells(row, layout_.header) ||
         (layout_.units && have_same_cells(row, *layout_.units));
}

/// A last row with a mistyped first cell is bad data, not a footer. So besides a word in place of
/// a value, a footer needs a gap above it, a shorter row, or a label such as "Total".
bool DataRows::could_start_footer(const TableRow& row) const {
  const std::string_view label = row.cells[row.indent()].text;
  if (is_digit(label[0]) || !layout_.starts_with_values || last_data_line_ == 0 ||
      row.line < known_data_line_ || row.indent() > 0 || is_value(row.cells[0])) {
    return false;
  }
  return row.line > last_data_line_ + 1 || label.ends_with(':') ||
         (row.cells.size() < layout_.header.cells.size() &&
          (layout_.delimiter == ' ' || std::ranges::count_if(row.cells, is_value) <= 1)) ||
         (layout_.delimiter == ' ' && row.cells.size() > layout_.header.cells.size()) ||
         HeadingWords(label).has_any_of(summary_words);
}

/// Skips the rest of the text, unless data follows.
bool DataRows::skip_footer() {
  RowReader ahead = reader_;
  std::size_t rows = 1;
  for (TableRow row; ahead.read(row); ++rows) {
    const bool starts_like_data =
        row.indent() > 0 ? is_value(row.cells[row.indent()]) : is_value(row.cells[0]);
    if (row.is_comment || !starts_like_data) continue;
    known_data_line_ = row.line;
    return false;
  }
  skipped_.footer_rows = rows;
  return true;
}

}  // namespace simrun
