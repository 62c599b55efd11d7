#include "engine/store/csv_export.hpp"

#include <cerrno>

#include "engine/core/error.hpp"
#include "engine/store/stored_signal.hpp"
#include "engine/store/stored_sweep.hpp"

namespace simrun {
namespace {

bool looks_like_formula(std::string_view text) {
  const std::size_t start = text.find_first_not_of(' ');
  return start != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(text[start]) != std::string_view::npos;
}

}  // namespace

void CsvWriter::add_text(std::string_view text) {
  // Some spreadsheets also split at semicolons and tabs.
  const bool needs_quotes = text.find_first_of(",\"\r\n;\t") != std::string_view::npos;
  if (needs_quotes) line_ += '"';
  if (looks_like_formula(text)) line_ += '\'';
  for (const char c : text) line_.append(c == '"' ? 2 : 1, c);
  line_ += needs_quotes ? "\"," : ",";
}

void CsvWriter::add_number(std::string_view digits) { line_.append(digits) += ','; }

void CsvWriter::add(const StoredCell& cell, const std::byte* row) {
  cell.is_number() ? add_number(cell.text(row)) : add_text(cell.text(row));
}

void CsvWriter::end_row() {
  require(!line_.empty(), "a row must have a cell");
  line_.back() = '\n';
  if (std::fwrite(line_.data(), 1, line_.size(), stream_) != line_.size()) {
    throw SystemError("cannot write " + name_ + ": " + std::generic_category().message(errno));
  }
  line_.clear();
}

void export_signals(const StoredLog& run, std::span<const std::string> names, Tick every_ticks,
                    CsvWriter& csv) {
  std::vector<StoredTable> columns;
  const auto add_column = [&](const std::string& name) {
    columns.push_back(run.signal(name));
    csv.add_text(name);
  };
  add_column("time_s");
  for (const std::string& name : names) {
    if (name != "time_s") add_column(name);
  }
  csv.end_row();
  for_each_kept_row(run, every_ticks, [&](std::size_t row, Tick /*tick*/) {
    for (StoredTable& column : columns) csv.add(column.cells()[0], column.row(row));
    csv.end_row();
  });
}

void export_messages(const StoredLog& run, const std::string& name, CsvWriter& csv) {
  StoredTable table = run.table("/messages/" + name);
  for (const StoredCell& cell : table.cells()) csv.add_text(cell.path);
  csv.end_row();
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const StoredCell& cell : table.cells()) csv.add(cell, table.row(row));
    csv.end_row();
  }
}

void export_cases(const StoredLog& sweep, CsvWriter& csv) {
  StoredSweep table(sweep);
  csv.add_text("case");
  for (const StoredSweep::Column& column : table.columns()) csv.add_text(column.title);
  csv.add_text("failure");
  csv.end_row();
  for (std::size_t index = 0; index < sweep.header().cases; ++index) {
    csv.add_number(std::to_string(index));
    for (auto& column : table.columns()) csv.add(column.cell(), column.values.row(index));
    csv.add_text(table.failure(index));
    csv.end_row();
  }
}

}  // namespace simrun
