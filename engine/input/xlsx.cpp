#include "engine/input/xlsx.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <map>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"
#include "engine/input/table/rows.hpp"
#include "engine/input/xml.hpp"

namespace simrun {
namespace {

using Style = Workbook::Style;

constexpr std::size_t max_sheet_rows = 1'048'576;  // Excel's own limit
constexpr std::size_t max_sheets = 1000;

XmlDocument read_part(ZipReader& archive, std::string_view entry, std::string_view file_name) {
  Warnings of_encoding;
  return {archive.read(entry), fmt::format("{}: {}", file_name, entry), of_encoding};
}

std::optional<std::size_t> index_in(std::string_view text) {
  std::size_t index = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), index);
  if (error != std::errc{} || stop != text.data() + text.size()) return std::nullopt;
  return index;
}

std::vector<XmlElement> grandchildren(const XmlElement& element, std::string_view list,
                                      std::string_view item) {
  const auto parent = element.child(list);
  return parent ? parent->children(item) : std::vector<XmlElement>{};
}

/// A string that may be made of runs in different fonts.
std::string rich_text(const XmlElement& element) {
  std::string text;
  for (const XmlElement& part : element.children()) {
    if (part.is_named("t")) text += part.untrimmed_text();
    if (part.is_named("r")) text += rich_text(part);
  }
  return text;
}

Style style_of_code(std::string_view code) {
  // Quoted and escaped text says nothing of the number, nor do colours and locales in brackets.
  std::string marks;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      const std::string inside = lower_case(code.substr(at + 1, end - at - 1));
      if (c == '[' && inside.find_first_not_of("hms") == std::string::npos) marks += 's';
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else {
      marks += c;
    }
  }
  if (marks.find_first_of("yYdD") != std::string::npos) return Style::date;
  if (marks.find_first_of("hHsS") != std::string::npos) return Style::duration;
  return marks.find('%') != std::string::npos ? Style::percent : Style::number;
}

/// The formats that ECMA-376 numbers, and that files therefore do not spell out.
Style built_in_style(std::size_t id) {
  if (id == 9 || id == 10) return Style::percent;
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return Style::duration;
  const bool is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return is_date ? Style::date : Style::number;
}

std::vector<Style> read_styles(const XmlElement& root) {
  std::map<std::string_view, Style> custom;
  for (const XmlElement& format : grandchildren(root, "numFmts", "numFmt")) {
    custom[format.attribute("numFmtId")] = style_of_code(format.attribute("formatCode"));
  }
  std::vector<Style> styles;
  for (const XmlElement& format : grandchildren(root, "cellXfs", "xf")) {
    const std::string_view id = format.attribute("numFmtId");
    styles.push_back(custom.contains(id) ? custom[id] : built_in_style(index_in(id).value_or(0)));
  }
  return styles;
}

std::string clock_text(std::int64_t ms) {
  return fmt::format("{}:{:02}:{:02}.{:03}", ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60,
                     ms % 1000);
}

/// Excel stores times as days, and shows them to the millisecond.
std::string styled_number(const std::string& stored, Style style, bool counts_from_1904) {
  const auto number = style == Style::number ? std::nullopt : parse_number(stored);
  if (!number) return stored;
  if (style == Style::percent) return fmt::format("{:.15g}%", number->value * 100);
  if (number->value < 0 || number->value > 3e6) return "#DATE!";
  constexpr std::int64_t day_ms = 86'400'000;
  const std::int64_t ms = std::llround(number->value * day_ms);
  // A date in the calendar's first year is a duration that shows its days.
  if (style == Style::duration || number->value < 366) return clock_text(ms);
  const std::chrono::days since_1970(ms / day_ms - (counts_from_1904 ? 24'107 : 25'569));
  const std::chrono::year_month_day date{std::chrono::sys_days(since_1970)};
  return fmt::format("{}-{:02}-{:02} {}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     clock_text(ms % day_ms));
}

std::string quoted_cell(std::string_view text) {
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
  return cell + '"';
}

/// The column of "AB12" is 28. A cell that names none follows the one before it.
std::size_t column_number(const XmlElement& cell, std::size_t before) {
  std::size_t column = 0;
  for (const char letter : cell.attribute("r").substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    column = column * 26 + static_cast<std::size_t>(letter - 'A' + 1);
  }
  if (column == 0) column = before + 1;
  if (column <= before || column > max_table_columns) cell.refuse("a cell is out of place");
  return column;
}

std::string cell_text(const XmlElement& cell, const std::vector<std::string>& shared_strings,
                      const std::vector<Style>& styles, bool counts_from_1904) {
  if (const auto inline_string = cell.child("is")) return quoted_cell(rich_text(*inline_string));
  const std::string_view type = cell.attribute("t");
  const auto value = cell.child("v");
  const std::string stored = value ? value->text() : "";
  // A formula that was never calculated must not pass for a gap.
  if (stored.empty()) return type != "str" && cell.child("f") ? "#UNCALCULATED!" : "";
  if (type == "s") {
    const std::size_t index = index_in(stored).value_or(shared_strings.size());
    if (index >= shared_strings.size()) cell.refuse("a cell names a string that is missing");
    return quoted_cell(shared_strings[index]);
  }
  if (type == "b") return stored == "0" ? "false" : "true";
  const std::size_t style = index_in(cell.attribute("s")).value_or(0);
  const bool is_styled = (type.empty() || type == "n") && style < styles.size();
  return quoted_cell(is_styled ? styled_number(stored, styles[style], counts_from_1904) : stored);
}

}  // namespace

Workbook::Workbook(std::string_view bytes, std::string_view file_name)
    : file_name_(file_name), archive_(bytes, file_name) {
  if (!archive_.contains("xl/workbook.xml")) {
    std::string_view kind = "a zip archive, not an xlsx workbook; unpack it first";
    if (archive_.contains("content.xml")) kind = "an OpenDocument file; save it as xlsx or CSV";
    if (archive_.contains("xl/workbook.bin")) kind = "an xlsb workbook; save it as xlsx or CSV";
    throw InputError(fmt::format("{} is {}", file_name, kind));
  }
  std::map<std::string, std::string, std::less<>> sheet_entries;
  const XmlDocument links = read_part(archive_, "xl/_rels/workbook.xml.rels", file_name);
  for (const XmlElement& link : links.root().children("Relationship")) {
    const std::string_view type = link.attribute("Type");
    const std::string entry = (std::filesystem::path("/xl") / link.attribute("Target"))
                                  .lexically_normal()
                                  .relative_path();
    if (type.ends_with("/worksheet")) {
      sheet_entries.emplace(link.attribute("Id"), entry);
    } else if (type.ends_with("/styles") && archive_.contains(entry)) {
      styles_ = read_styles(read_part(archive_, entry, file_name).root());
    } else if (type.ends_with("/sharedStrings") && archive_.contains(entry)) {
      const XmlDocument strings = read_part(archive_, entry, file_name);
      for (const XmlElement& item : strings.root().children("si")) {
        shared_strings_.push_back(rich_text(item));
      }
    }
  }

  const XmlDocument book = read_part(archive_, "xl/workbook.xml", file_name);
  if (const auto settings = book.root().child("workbookPr")) {
    const std::string_view flag = settings->attribute("date1904");
    counts_from_1904_ = flag == "1" || flag == "true";
  }
  for (const XmlElement& sheet : grandchildren(book.root(), "sheets", "sheet")) {
    const auto entry = sheet_entries.find(sheet.attribute("id"));
    if (entry == sheet_entries.end()) continue;  // It is a chart.
    const std::string_view state = sheet.attribute("state");
    sheets_.push_back({std::string(sheet.attribute("name")), entry->second,
                       !state.empty() && state != "visible"});
  }
  if (sheets_.empty() || sheets_.size() > max_sheets) {
    throw InputError(
        fmt::format("{}: a workbook must have from 1 to {} sheets", file_name, max_sheets));
  }
}

std::string Workbook::text_of(const Sheet& sheet) {
  const XmlDocument document = read_part(archive_, sheet.entry, file_name_);
  std::string text;
  const auto append = [&](std::size_t count, char filler, std::string_view cell) {
    // One shared string may fill many cells, so the archive's own limit is not enough.
    text_bytes_ += count + cell.size();
    if (text_bytes_ > max_input_file_bytes) {
      throw InputError(fmt::format("{}: the cells hold more than the limit of {} MiB", file_name_,
                                   max_input_file_bytes >> 20U));
    }
    text.append(count, filler).append(cell);
  };
  std::size_t last_row = 0;
  for (const XmlElement& row : grandchildren(document.root(), "sheetData", "row")) {
    const std::size_t number = index_in(row.attribute("r")).value_or(last_row + 1);
    if (number <= last_row || number > max_sheet_rows) row.refuse("a row is out of place");
    append(number - std::max<std::size_t>(last_row, 1), '\n', "");
    last_row = number;
    std::size_t column = 0;
    std::size_t last_filled = 1;
    for (const XmlElement& cell : row.children("c")) {
      column = column_number(cell, column);
      const std::string content = cell_text(cell, shared_strings_, styles_, counts_from_1904_);
      if (content.empty()) continue;
      append(column - last_filled, '\t', content);
      last_filled = column;
    }
  }
  // Rows that have only formatting may run on for a million lines.
  text.erase(text.find_last_not_of('\n') + 1);
  return text;
}

}  // namespace simrun
