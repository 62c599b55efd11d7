// Chooses the sheet of a workbook that a Table reads.
#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table.hpp"
#include "engine/input/xlsx.hpp"

namespace simrun {
namespace {

// Loggers go on in a new sheet shortly before the 65,536 rows that Excel once had.
constexpr std::ptrdiff_t full_sheet_rows = 60'000;

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

std::ptrdiff_t line_ends(std::string_view text) { return std::ranges::count(text, '\n'); }

/// The text of a sheet, and of those that continue it under the same header.
struct SheetText {
  std::string name;
  std::string text;
  std::size_t continuations = 0;
};

std::vector<SheetText> visible_sheets(Workbook& book) {
  std::vector<SheetText> sheets;
  bool last_was_full = false;
  for (const Workbook::Sheet& sheet : book.sheets()) {
    if (sheet.is_hidden) continue;
    std::string text = book.text_of(sheet);
    const bool continues = last_was_full && first_line(text) == first_line(sheets.back().text);
    last_was_full = line_ends(text) >= full_sheet_rows;
    if (continues) {
      sheets.back().text.append(text, first_line(text).size());
      ++sheets.back().continuations;
    } else if (!text.empty()) {
      sheets.push_back({sheet.name, std::move(text)});
    }
  }
  return sheets;
}

SheetText named_sheet(Workbook& book, std::string_view name, std::string_view file_name) {
  std::vector<std::string_view> names;
  for (const Workbook::Sheet& sheet : book.sheets()) {
    if (equal_ignoring_case(sheet.name, name)) return {sheet.name, book.text_of(sheet)};
    names.emplace_back(sheet.name);
  }
  throw InputError(fmt::format("{}: no sheet is named {}; {}", file_name, in_quotes(name),
                               suggestion(name, names)));
}

}  // namespace

Table Table::from_workbook(std::string_view bytes, std::string_view file_name,
                           const SheetChoice& choice) {
  Workbook book(bytes, file_name);
  const std::vector<SheetText> sheets =
      choice.name.empty() ? visible_sheets(book)
                          : std::vector{named_sheet(book, choice.name, file_name)};
  std::optional<Table> best;
  const SheetText* best_sheet = nullptr;
  std::size_t best_merit = 0;
  std::string refusal;  // of the longest sheet that is no table
  std::ptrdiff_t refused_lines = -1;
  std::vector<std::string> others;
  for (const SheetText& sheet : sheets) {
    others.push_back(in_quotes(sheet.name));
    try {
      Table table;
      table.read_text(sheet.text, fmt::format("{}[{}]", file_name, sheet.name), '\t');
      const std::size_t merit = choice.merit ? choice.merit(table) : table.has_values_ ? 1 : 0;
      if (best && merit <= best_merit) continue;
      best = std::move(table);
      best_sheet = &sheet;
      best_merit = merit;
    } catch (const InputError& error) {  // Notes and charts lie beside the data.
      if (line_ends(sheet.text) <= refused_lines) continue;
      refused_lines = line_ends(sheet.text);
      refusal = error.what();
    }
  }
  if (sheets.empty()) throw InputError(fmt::format("{}: the workbook is empty", file_name));
  if (!best) throw InputError(refusal);
  // A fault in the records must not let a sheet that sums them up take their place.
  if (refused_lines > line_ends(best_sheet->text)) {
    throw InputError(fmt::format("{}; if that sheet is not meant, {}", refusal, choice.remedy));
  }
  if (best_sheet->continuations > 0) {
    best->remarks_.push_back(
        fmt::format("joined {} to it", counted(best_sheet->continuations, "following sheet")));
  }
  others.erase(others.begin() + (best_sheet - sheets.data()));
  if (!others.empty()) {
    best->remarks_.push_back(fmt::format("left out the {} {} ({})",
                                         others.size() == 1 ? "sheet" : "sheets",
                                         fmt::join(others, ", "), choice.remedy));
  }
  return std::move(*best);
}

}  // namespace simrun
