#include "engine/input/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/error.hpp"
#include "engine/core/math.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/data_rows.hpp"
#include "engine/input/table/layout.hpp"
#include "engine/input/table/number.hpp"
#include "engine/input/zip.hpp"

namespace simrun {
namespace {

constexpr std::size_t max_listed_columns = 16;

/// Counts lines rather than rows. That needs no parsing, so a huge file is refused at once.
void refuse_if_too_long(std::string_view text, std::size_t header_lines, std::size_t columns,
                        std::string_view file_name) {
  const std::size_t max_rows = std::min(max_table_rows, max_table_cells / columns);
  for (std::size_t lines = 0; !text.empty(); ++lines) {
    if (lines == header_lines + max_rows) {
      throw InputError(fmt::format("{}:{}: more than the limit of {} rows or {} cells", file_name,
                                   lines + 1, max_table_rows, max_table_cells));
    }
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  }
}

/// East Asian keyboards write wide brackets, and documents put unbreakable spaces before units.
std::string in_plain_punctuation(std::string_view heading) {
  constexpr auto forms = std::to_array<std::pair<std::string_view, char>>(
      {{"\uFF08", '('}, {"\uFF09", ')'}, {"\uFF3B", '['}, {"\uFF3D", ']'}, {"\u00A0", ' '}});
  std::string plain;
  while (!heading.empty()) {
    const auto* const form = std::ranges::find_if(
        forms, [&](const auto& each) { return heading.starts_with(each.first); });
    plain += form == forms.end() ? heading[0] : form->second;
    heading.remove_prefix(form == forms.end() ? 1 : form->first.size());
  }
  return plain;
}

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Table::Table(std::string_view bytes, std::string_view file_name, Warnings& warnings,
             const SheetChoice& sheet) {
  if (bytes.size() > max_input_file_bytes) {  // which also keeps offsets within 32 bits
    throw InputError(
        fmt::format("{}: larger than the limit of {} MiB", file_name, max_input_file_bytes >> 20U));
  }
  if (is_zip(bytes)) {
    *this = from_workbook(bytes, file_name, sheet);
    return;
  }
  read_text(decode_text(bytes, file_name, warnings), file_name, 0);
  if (!sheet.name.empty()) {
    warnings.push_back(fmt::format("{} is no workbook, so the sheet {} means nothing", file_name,
                                   in_quotes(sheet.name)));
  }
}

void Table::read_text(std::string_view text, std::string_view source, char delimiter) {
  source_ = source;
  const TableLayout layout = find_layout(text, source, delimiter);
  has_values_ = layout.has_values;
  delimiter_ = layout.delimiter;
  header_line_ = layout.header.line;
  columns_.resize(layout.header.cells.size());
  for (std::size_t at = 0; at < column_count(); ++at) {
    layout.header.cells[at].append_to(columns_[at].name);
    columns_[at].name = in_plain_punctuation(columns_[at].name);
    if (layout.units && at < layout.units->cells.size()) {
      layout.units->cells[at].append_to(columns_[at].units_row_cell);
    }
  }

  refuse_if_too_long(text, layout.last_line(), column_count(), source);
  cells_.reserve(text.size());
  DataRows rows(text, layout, source);
  for (TableRow row; rows.read(row);) add_row(row);
  const auto remark = [&](std::size_t count, std::string_view noun, std::string_view which = "") {
    if (count > 0) remarks_.push_back(fmt::format("skipped {}{}", counted(count, noun), which));
  };
  remark(rows.skipped().repeated_headers, "row", " repeating the header");
  remark(rows.skipped().outer_rows, "row", " of the outer levels");
  remark(rows.skipped().footer_rows, "footer row");
  if (row_count() == 0) {
    throw InputError(fmt::format("{}:{}: no rows follow the header", source, header_line_));
  }
  for (std::size_t at = 0; at < column_count(); ++at) survey_numbers(at);
}

void Table::add_row(const TableRow& row) {
  if (row.cells.size() > column_count()) {
    throw InputError(fmt::format(
        "{}:{}: {} cells, but the header on line {} names {}{}", source_, row.line,
        row.cells.size(), header_line_, column_count(),
        delimiter_ == ',' ? "; put quotes around a cell that holds a comma, or write 1,5 as 1.5"
                          : ""));
  }
  for (std::size_t at = 0; at < column_count(); ++at) {
    if (at < row.cells.size()) row.cells[at].append_to(cells_);
    cell_bounds_.push_back(static_cast<std::uint32_t>(cells_.size()));
  }
  lines_.push_back(static_cast<std::uint32_t>(row.line));
}

void Table::survey_numbers(std::size_t column) {
  if (const auto first = first_filled_row(column)) {
    columns_[column].cell_unit = split_quantity(text(*first, column)).unit;
  }
  const bool has_unit = !columns_[column].cell_unit.empty();
  for (std::size_t row = 0; row < row_count(); ++row) {
    const std::string_view cell = text(row, column);
    const auto written = parse_number(has_unit ? split_quantity(cell).stem : cell);
    if (!written || written->value_if_grouped) continue;
    for (Marks* const marks : {&columns_[column].marks, &marks_}) {
      marks->point.as_decimal |= written->decimal_mark == '.';
      marks->comma.as_decimal |= written->decimal_mark == ',';
      marks->point.as_group |= written->group_mark == '.';
      marks->comma.as_group |= written->group_mark == ',';
    }
  }
}

std::size_t Table::column(std::string_view name) const {
  if (const std::string plain = in_plain_punctuation(name); plain != name) return column(plain);
  if (std::ranges::count(columns_, name, &Column::name) == 1) {
    return static_cast<std::size_t>(std::ranges::find(columns_, name, &Column::name) -
                                    columns_.begin());
  }
  const std::string wanted = comparable(name);
  std::optional<std::size_t> found;
  for (std::size_t at = 0; at < column_count() && !wanted.empty(); ++at) {
    const std::string_view heading = columns_[at].name;
    if (wanted != comparable(heading) && wanted != comparable(split_heading(heading).stem))
      continue;
    if (found) {
      throw InputError(fmt::format(
          "{} and column {} ({}) could both be meant; give the heading in full, or rename one",
          heading_place(*found), at + 1, in_quotes(heading)));
    }
    found = at;
  }
  if (found) return *found;
  std::vector<std::string_view> names;
  for (const Column& each : columns_) {
    if (!each.name.empty()) names.emplace_back(each.name);
  }
  throw InputError(fmt::format("{}:{}: no column is named {}; {}", source_, header_line_,
                               in_quotes(name), suggestion(name, names)));
}

std::string_view Table::unit_text(std::size_t column) const {
  const Column& of = columns_.at(column);
  if (!of.cell_unit.empty()) return of.cell_unit;
  if (comparable(of.units_row_cell).empty()) return split_heading(of.name).unit;
  const auto [stem, bracketed] = split_heading(of.units_row_cell);
  return stem.empty() ? bracketed : of.units_row_cell;
}

std::optional<Unit> Table::unit(std::size_t column, Dimension dimension,
                                std::string_view remedy) const {
  const std::string_view stated = unit_text(column);
  if (stated.empty()) return std::nullopt;
  const auto known = find_unit(dimension, stated);
  if (!known) {
    throw InputError(fmt::format("{}: the unit {} is not one of {}; {}", heading_place(column),
                                 in_quotes(stated), unit_names(dimension), remedy));
  }
  const auto in_heading = find_unit(dimension, split_heading(name(column)).unit);
  if (in_heading && in_heading->name != known->name) {
    throw InputError(fmt::format("{}: the heading says {} but the rows below say {}; {}",
                                 heading_place(column), in_heading->name, known->name, remedy));
  }
  return known;
}

std::string_view Table::text(std::size_t row, std::size_t column) const {
  require(row < row_count() && column < column_count(), "the cell is inside the table");
  const std::size_t cell = row * column_count() + column;
  return {cells_.data() + cell_bounds_[cell], cells_.data() + cell_bounds_[cell + 1]};
}

bool Table::is_gap(std::size_t row, std::size_t column) const {
  const std::string_view cell = text(row, column);
  if (cell.empty()) return true;
  if (is_digit(cell.back())) return false;
  constexpr auto marks =
      std::to_array<std::string_view>({"-", "--", "---", "\u2013", "?", "nan", "-nan", "nat", "na",
                                       "n/a", "#n/a", "#nv", "null", "none"});
  return std::ranges::any_of(marks, [&](auto mark) { return equal_ignoring_case(cell, mark); });
}

std::optional<std::size_t> Table::first_filled_row(std::size_t column) const {
  for (std::size_t row = 0; row < row_count(); ++row) {
    if (!is_gap(row, column)) return row;
  }
  return std::nullopt;
}

void Table::refuse_as_number(std::size_t row, std::size_t column) const {
  const std::string_view cell = text(row, column);
  throw InputError(fmt::format(
      "{}: {}", place(row, column),
      cell.empty() ? "the cell is empty" : in_quotes(cell) + " is not a finite number"));
}

/// Decides whether the comma in "1,234" is a decimal mark. The other numbers of its column decide,
/// or else those of the whole table.
Table::MarkUse Table::use_of(char mark, std::size_t column) const {
  for (const Marks& marks : {columns_[column].marks, marks_}) {
    const MarkUse& own = mark == '.' ? marks.point : marks.comma;
    const MarkUse& other = mark == '.' ? marks.comma : marks.point;
    if (own.as_decimal || own.as_group || other.as_decimal) {
      return {own.as_decimal && !other.as_decimal, own.as_group};
    }
  }
  // Semicolons as delimiters suggest a locale in which a point may separate thousands.
  return {.as_decimal = mark == '.' && delimiter_ != ';' && !marks_.comma.as_decimal};
}

double Table::number(std::size_t row, std::size_t column) const {
  return number_in(row, column, columns_.at(column).cell_unit == "%" ? "%" : "");
}

double Table::number_in(std::size_t row, std::size_t column, std::string_view unit) const {
  const std::string_view cell = text(row, column);
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {} {}", place(row, column), in_quotes(cell), cause));
  };
  const Heading parts = unit.empty() ? Heading{cell, {}} : split_quantity(cell);
  const auto written = parse_number(parts.stem);
  if (!written) refuse_as_number(row, column);
  if (parts.unit != unit && (written->value != 0 || !parts.unit.empty())) {
    throw refusal(fmt::format("lacks the {} that the first row has",
                              unit == "%" ? "percent sign" : "unit " + in_quotes(unit)));
  }
  if (!written->value_if_grouped) return written->value;
  const MarkUse use = use_of(written->decimal_mark, column);
  if (use.as_decimal == use.as_group) {
    throw refusal(
        fmt::format("is ambiguous, as '{}' may mark decimals or thousands; write {}0 or {}",
                    written->decimal_mark, parts.stem, *written->value_if_grouped));
  }
  return use.as_decimal ? written->value : *written->value_if_grouped;
}

std::vector<double> Table::numbers(std::size_t column) const {
  std::vector<double> values(row_count());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = number(row, column);
  return values;
}

std::vector<double> Table::quantities(std::size_t column, Gaps gaps) const {
  std::vector<double> values(row_count(), unset);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (gaps == Gaps::as_nan && is_gap(row, column)) continue;
    values[row] = number_in(row, column, columns_.at(column).cell_unit);
  }
  return values;
}

std::string Table::place(std::size_t row, std::size_t column) const {
  return place_on_line(lines_.at(row), column);
}

std::string Table::heading_place(std::size_t column) const {
  return place_on_line(header_line_, column);
}

std::string Table::place_on_line(std::size_t line, std::size_t column) const {
  return fmt::format("{}:{}: column {} ({})", source_, line, column + 1, in_quotes(name(column)));
}

std::string Table::header_place() const {
  std::string result = fmt::format("{}:{}: among the columns", source_, header_line_);
  for (std::size_t at = 0; at < std::min(column_count(), max_listed_columns); ++at) {
    result += (at == 0 ? " " : ", ") + in_quotes(name(at));
  }
  return column_count() > max_listed_columns ? result + ", ..." : result;
}

}  // namespace simrun
