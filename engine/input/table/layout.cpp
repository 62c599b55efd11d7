#include "engine/input/table/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/headings.hpp"
#include "engine/input/table/number.hpp"
#include "engine/input/table/times.hpp"
#include "engine/input/table/units.hpp"

namespace simrun {
namespace {

constexpr std::size_t sample_bytes = std::size_t{1} << 20U;
constexpr std::size_t sample_rows = 2000;

using TableRows = std::span<const TableRow>;

std::ptrdiff_t count_values(const TableRow& row) {
  return row.is_comment ? 0 : std::ranges::count_if(row.cells, is_value);
}

/// The delimiter that a first line such as `sep=;` declares, or 0.
char declared_delimiter(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  const bool is_declared = text.size() > 4 && equal_ignoring_case(text.substr(0, 4), "sep=");
  return is_declared && text[4] != '\n' && text[4] != '"' ? text[4] : '\0';
}

std::vector<TableRow> read_sample(std::string_view text, char delimiter,
                                  std::string_view file_name) {
  RowReader reader(text.substr(0, sample_bytes), delimiter, file_name);
  std::vector<TableRow> rows;
  for (TableRow row; rows.size() < sample_rows && reader.read(row);) {
    if (row.line > 1 || declared_delimiter(text) == 0) rows.push_back(row);
  }
  return rows;
}

/// Chooses the delimiter that yields the most cells with numbers, or else splits the most rows. The
/// comma is tried last and so loses a tie, since it also serves as a decimal mark.
char likeliest_delimiter(std::string_view text, std::string_view file_name) {
  char best = ',';
  std::pair<std::ptrdiff_t, std::ptrdiff_t> best_score;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    std::pair<std::ptrdiff_t, std::ptrdiff_t> score;
    for (const TableRow& row : read_sample(text, delimiter, file_name)) {
      if (row.is_comment || row.cells.size() < 2) continue;
      score.first += count_values(row);
      ++score.second;
    }
    if (score > best_score) {
      best_score = score;
      best = delimiter;
    }
  }
  return best;
}

/// In a units row, the first cell and at least half of all cells are units. So "time, mph" and "t,
/// v" are headers.
bool is_units_row(const TableRow& row) {
  std::vector<bool> is_unit;
  for (const TableCell& cell : row.cells) {
    if (!cell.text.empty()) is_unit.push_back(looks_like_unit(cell.text));
  }
  return count_values(row) == 0 && is_unit.front() &&
         2 * std::ranges::count(is_unit, true) >= std::ssize(is_unit);
}

/// Whether `row` has words, not numbers or gaps, over most of the numbers in `data`.
bool can_head(const TableRow& row, const TableRow& data) {
  std::ptrdiff_t named = 0;
  for (std::size_t column = 0; column < data.cells.size(); ++column) {
    if (!is_value(data.cells[column])) continue;
    if (column >= row.cells.size()) return false;
    // A heading may look like a quantity, as "1C" does.
    const std::string_view text = row.cells[column].text;
    const bool may_be_heading = !is_value(row.cells[0]) && !split_quantity(text).unit.empty();
    if (is_value(row.cells[column]) && !may_be_heading) return false;
    const std::string word = comparable(text);
    named += word.empty() || word == "nan" || word == "na" || word == "null" ? 0 : 1;
  }
  return 2 * named >= count_values(data);
}

/// The last row that is accepted, or null. A comment counts only when no other row does.
template <typename Accepts>
const TableRow* last_row(TableRows rows, Accepts accepts) {
  for (const bool is_comment : {false, true}) {
    const auto found = std::find_if(rows.rbegin(), rows.rend(), [&](const TableRow& row) {
      return row.is_comment == is_comment && accepts(row);
    });
    if (found != rows.rend()) return &*found;
  }
  return nullptr;
}

/// Where the rows of values begin.
struct DataStart {
  std::ptrdiff_t most_values = 0;  ///< in any one row
  std::size_t index = 0;           ///< of the first row with more than half as many
  bool starts_with_values = false;
};

DataStart find_data(TableRows rows) {
  std::vector<std::ptrdiff_t> counts;
  std::ptrdiff_t lead = 0;
  for (const TableRow& row : rows) {
    counts.push_back(count_values(row));
    if (counts.back() > 0) lead += is_value(row.cells[0]) ? counts.back() : -counts.back();
  }
  // Above rows that start with a value, one that starts with a label is a note: "Mass, 1500".
  for (std::size_t at = 0; lead > 0 && at < rows.size(); ++at) {
    if (counts[at] == 0) continue;
    if (is_value(rows[at].cells[0])) break;
    if (rows[at].indent() == 0) counts[at] = 0;
  }
  const std::ptrdiff_t most = std::ranges::max(counts);
  const auto first = std::ranges::find_if(counts, [&](auto count) { return 2 * count > most; });
  return {most, static_cast<std::size_t>(first - counts.begin()), lead > 0};
}

/// Parts a header, and a units row, that are written as one cell each just above the data.
void split_joined_rows(std::span<TableRow> above, std::size_t width) {
  for (auto row = above.rbegin(); row != above.rend() && row->cells.size() == 1; ++row) {
    const std::vector<std::string_view> headings = split_joined_header(row->cells[0].text, width);
    if (headings.size() < 2) return;
    row->cells.clear();
    for (const std::string_view heading : headings) row->cells.push_back({heading});
    if (!is_units_row(*row)) return;
  }
}

/// Nested rows have a header for each level, each indented further than the one above it. This
/// returns the innermost, or null if the rows are not nested.
const TableRow* innermost_header(TableRows rows) {
  const auto is_words = [](const TableRow& row) {
    return !row.is_comment && row.cells.size() > row.indent() + 1 && count_values(row) == 0;
  };
  const auto steps_in = [&](const TableRow& outer, const TableRow& inner) {
    return inner.indent() == outer.indent() + 1 && is_words(outer) && is_words(inner);
  };
  const auto outermost = std::ranges::adjacent_find(rows, steps_in);
  if (outermost == rows.end() || outermost->indent() != 0) return nullptr;
  auto header = outermost + 1;
  while (header + 1 != rows.end() && steps_in(*header, header[1])) ++header;
  // A second line of headings or units, beside a column of rare labels, looks much the same.
  if (header == outermost + 1 && header->cells.size() <= outermost->cells.size() &&
      (is_units_row(*header) ||
       (header + 1 != rows.end() && header[1].cells.size() == header->cells.size()))) {
    return nullptr;
  }
  // The data must step in likewise, from a row of the outermost level.
  const auto is_inner_data = [&](const TableRow& row) {
    return row.indent() == header->indent() && count_values(row) > 1;
  };
  const auto inner_rows = std::count_if(header + 1, rows.end(), is_inner_data);
  const bool is_nested = 2 * inner_rows >= rows.end() - header && header[1].indent() == 0;
  return is_nested ? &*header : nullptr;
}

/// In a table of numbers, the header is the last row of words above them. Titles may come before
/// it.
const TableRow* header_above_numbers(TableRows above, const TableRow* data) {
  const auto heads_data = [&](const TableRow& row) { return can_head(row, *data); };
  const TableRow* const header = last_row(above, heads_data);
  if (header == nullptr) {  // too short a header, which reading the rows will report
    return last_row(above,
                    [](const TableRow& row) { return !row.is_comment && count_values(row) == 0; });
  }
  const TableRow* const names =
      is_units_row(*header) ? last_row(TableRows(above.data(), header), heads_data) : nullptr;
  return names != nullptr ? names : header;
}

/// In a table of words, only its width tells the header from a title: it is the first row with the
/// usual number of cells.
const TableRow* header_above_words(TableRows rows) {
  std::map<std::size_t, std::size_t, std::greater<>> rows_of_width;
  for (const TableRow& row : rows) rows_of_width[row.cells.size()] += row.is_comment ? 0 : 1;
  const std::size_t width =
      std::ranges::max_element(rows_of_width, {}, [](auto entry) { return entry.second; })->first;
  const auto header = std::ranges::find_if(rows, [&](const TableRow& row) {
    return !row.is_comment && row.cells.size() >= width && count_values(row) == 0;
  });
  return header == rows.end() ? nullptr : &*header;
}

const TableRow* find_header(TableRows rows, const DataStart& data) {
  if (data.most_values == 0) return header_above_words(rows);
  const TableRow* const header = header_above_numbers(rows.first(data.index), &rows[data.index]);
  if (data.most_values > 1 || header == nullptr || header == rows.data()) return header;
  // A lone number says too little to make a title of the row above, unless a gap does too.
  const bool follows_gap = header->line > std::prev(header)->line + 1;
  return follows_gap ? header : header_above_words(rows);
}

/// A units row counts only above numbers. Above words, a cell such as "A" is data.
bool states_units_for(const TableRow& units, TableRows data) {
  const auto dashes = std::ranges::count(units.cells, "-", &TableCell::text);
  if (dashes > 1 && dashes == std::ssize(units.cells)) return true;
  return std::ranges::any_of(data, [&](const TableRow& row) {
    for (std::size_t at = 0; at < std::min(units.cells.size(), row.cells.size()); ++at) {
      const std::string_view unit = units.cells[at].text;
      if (!unit.empty() && unit != "-" && is_value(row.cells[at])) return true;
    }
    return false;
  });
}

/// Nothing if no header is found.
std::optional<TableLayout> layout_of(std::vector<TableRow> rows, char delimiter) {
  if (rows.empty()) return std::nullopt;
  if (const TableRow* const inner = innermost_header(rows)) {
    return TableLayout{delimiter, *inner, {}, true, false, inner->indent()};
  }
  const DataStart data = find_data(rows);
  if (data.most_values > 1) {
    split_joined_rows(std::span(rows).first(data.index), rows[data.index].cells.size());
  }
  const TableRow* const header = find_header(rows, data);
  if (header == nullptr) return std::nullopt;
  TableLayout layout{delimiter, *header, {}, data.most_values > 0, data.starts_with_values};
  const TableRows below =
      TableRows(rows).subspan(static_cast<std::size_t>(header - rows.data()) + 1);
  const auto next = std::ranges::find_if(
      below, [](const TableRow& row) { return !row.is_comment || is_units_row(row); });
  if (next != below.end() && is_units_row(*next) && states_units_for(*next, below)) {
    layout.units = *next;
  }
  return layout;
}

/// The layout of columns that only spaces part, if the text has a header for each of them.
std::optional<TableLayout> spaced_layout(std::string_view text, std::string_view file_name) {
  std::vector<TableRow> rows = read_sample(text, ' ', file_name);
  if (rows.empty()) return std::nullopt;
  const DataStart data = find_data(rows);
  if (data.most_values < 2) return std::nullopt;
  // Headings may hold spaces, so the lines above the data are put together again.
  for (TableRow& row : std::span(rows).first(data.index)) {
    if (std::ranges::any_of(row.cells, &TableCell::is_quoted)) continue;
    row.cells = {{{row.cells.front().text.begin(), row.cells.back().text.end()}}};
  }
  const std::size_t width = rows[data.index].cells.size();
  const auto layout = layout_of(std::move(rows), ' ');
  return layout && layout->header.cells.size() == width ? layout : std::nullopt;
}

}  // namespace

bool is_value(const TableCell& cell) {
  return parse_number(cell.text) || !split_quantity(cell.text).unit.empty() ||
         parse_time(cell.text);
}

TableLayout find_layout(std::string_view text, std::string_view file_name, char delimiter) {
  if (delimiter == 0) delimiter = declared_delimiter(text);
  const bool is_known = delimiter != 0;
  if (!is_known) delimiter = likeliest_delimiter(text, file_name);
  std::vector<TableRow> rows = read_sample(text, delimiter, file_name);
  if (rows.empty()) throw InputError(fmt::format("{}: the table is empty", file_name));
  const std::size_t last_width = rows.back().cells.size();
  const auto layout = layout_of(std::move(rows), delimiter);
  const bool is_parted =
      layout && layout->header.cells.size() > 1 && (layout->starts_with_values || last_width > 1);
  if (!is_known && !is_parted) {
    if (const auto spaced = spaced_layout(text, file_name)) return *spaced;
  }
  if (layout) return *layout;
  throw InputError(fmt::format(
      "{}: found no header; put a row of column names above the first row of numbers", file_name));
}

}  // namespace simrun
