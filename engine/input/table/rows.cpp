#include "engine/input/table/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/core/error.hpp"

namespace simrun {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::array<std::string_view, 4> paddings{" ", "\t", "\u00A0", "\u200B"};

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view padding : paddings) {
      if (text.starts_with(padding)) text.remove_prefix(padding.size());
      if (text.ends_with(padding)) text.remove_suffix(padding.size());
    }
  }
  return text;
}

/// A spreadsheet's failed formula (#N/A, #DIV/0!, #NAME?) is a bad cell, not a comment.
bool starts_comment(std::string_view text) {
  if (!text.starts_with('#')) return false;
  const std::string_view word =
      text.substr(0, text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?", 1));
  return word != "#N/A" && word != "#NV" && !word.ends_with('!') && !word.ends_with('?');
}

}  // namespace

void TableCell::append_to(std::string& out) const {
  if (!is_quoted) {
    out += text;
    return;
  }
  for (std::size_t at = 0; at < text.size(); at += text[at] == '"' ? 2 : 1) out += text[at];
}

std::size_t TableRow::indent() const {
  const auto is_filled = [](const TableCell& cell) { return !cell.text.empty(); };
  return static_cast<std::size_t>(std::ranges::find_if(cells, is_filled) - cells.begin());
}

bool RowReader::read(TableRow& row) {
  row.cells.clear();
  while (row.cells.empty() && !rest_.empty()) {
    row.line = line_;
    rest_ = skip_padding(rest_);
    row.is_comment = starts_comment(rest_);
    if (row.is_comment) {  // a quote in a comment never reaches into the next line
      std::string_view comment = rest_.substr(1, rest_.find('\n') - 1);
      rest_.remove_prefix(1 + comment.size());
      read_cells(comment, row);
    } else if (!rest_.starts_with('\n')) {
      read_cells(rest_, row);
    }
    if (!rest_.empty()) rest_.remove_prefix(1);
    ++line_;
  }
  return !row.cells.empty();
}

void RowReader::read_cells(std::string_view& text, TableRow& row) {
  row.cells.push_back(read_cell(text));
  while (!text.empty() && is_delimiter(text[0])) {
    if (row.cells.size() == max_table_columns) {
      throw InputError(fmt::format("{}:{}: more than the limit of {} columns", file_name_, row.line,
                                   max_table_columns));
    }
    text.remove_prefix(1);
    row.cells.push_back(read_cell(text));
  }
  while (!row.cells.empty() && row.cells.back().text.empty()) row.cells.pop_back();
}

TableCell RowReader::read_cell(std::string_view& text) {
  text = skip_padding(text);
  if (const std::size_t close = closing_quote(text); close != npos) {
    const std::string_view inside = text.substr(1, close - 1);
    line_ += static_cast<std::size_t>(std::ranges::count(inside, '\n'));
    text = after_quote(text.substr(close + 1));
    return {trimmed(inside), true};
  }
  const std::string_view cell(text.begin(), std::ranges::find_if(text, [&](char c) {
                                return is_delimiter(c) || c == '\n';
                              }));
  text.remove_prefix(cell.size());
  return {trimmed(cell), false};
}

/// npos unless `text` starts with a whole quoted cell: a stray quote is an ordinary character.
std::size_t RowReader::closing_quote(std::string_view text) const {
  if (!text.starts_with('"')) return npos;
  std::size_t close = text.find('"', 1);
  while (close != npos && text.substr(close).starts_with("\"\"")) close = text.find('"', close + 2);
  if (close == npos) return npos;
  const std::string_view after = after_quote(text.substr(close + 1));
  return after.empty() || is_delimiter(after[0]) || after[0] == '\n' ? close : npos;
}

std::string_view RowReader::skip_padding(std::string_view text) const {
  while (text.starts_with(' ') || (text.starts_with('\t') && delimiter_ != '\t')) {
    text.remove_prefix(1);
  }
  return text;
}

}  // namespace simrun
