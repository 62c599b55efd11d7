#include "engine/input/table/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"
#include "engine/input/table/units.hpp"

namespace simrun {
namespace {

constexpr std::size_t sample_bytes = std::size_t{1} << 20U;
constexpr std::size_t sample_rows = 2000;

using TableRows = std::span<const TableRow>;

bool is_value(const TableCell& cell) {
  std::string_view text = cell.text;
  if (text.ends_with('%')) text = text.substr(0, text.find_last_not_of(" %") + 1);
  return parse_number(text) || parse_clock_s(text);
}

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
    if (column >= row.cells.size() || is_value(row.cells[column])) return false;
    const std::string word = comparable(row.cells[column].text);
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

/// In a table of numbers, the header is the last row of words above them. Titles may come before
/// it.
const TableRow* header_above_numbers(TableRows rows, std::ptrdiff_t most_values) {
  const auto data = std::ranges::find_if(
      rows, [&](const TableRow& row) { return 2 * count_values(row) > most_values; });
  const TableRows above(rows.begin(), data);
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

const TableRow* find_header(TableRows rows) {
  const std::ptrdiff_t most_values =
      count_values(*std::ranges::max_element(rows, {}, count_values));
  if (most_values == 0) return header_above_words(rows);
  const TableRow* const header = header_above_numbers(rows, most_values);
  if (most_values > 1 || header == nullptr || header == rows.data()) return header;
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

}  // namespace

TableLayout find_layout(std::string_view text, std::string_view file_name) {
  const char declared = declared_delimiter(text);
  const char delimiter = declared != 0 ? declared : likeliest_delimiter(text, file_name);
  const std::vector<TableRow> rows = read_sample(text, delimiter, file_name);
  if (rows.empty()) throw InputError(fmt::format("{}: the table is empty", file_name));

  const TableRow* const header = find_header(rows);
  if (header == nullptr) {
    throw InputError(
        fmt::format("{}: found no header; put a row of column names above the first row of numbers",
                    file_name));
  }
  TableLayout layout{delimiter, *header};
  const TableRows below =
      TableRows(rows).subspan(static_cast<std::size_t>(header - rows.data()) + 1);
  const auto next = std::ranges::find_if(
      below, [](const TableRow& row) { return !row.is_comment || is_units_row(row); });
  if (next != below.end() && is_units_row(*next) && states_units_for(*next, below)) {
    layout.units = *next;
  }
  return layout;
}

}  // namespace simrun
