// The tables of a result file as CSV, written row by row.
#pragma once

#include <cstdio>

#include "engine/store/stored_log.hpp"

namespace simrun {

/// Quotes as RFC 4180 says. Failures throw SystemError.
class CsvWriter {
 public:
  /// `name` is for errors.
  CsvWriter(std::FILE* stream, std::string name) : stream_(stream), name_(std::move(name)) {}

  /// What a spreadsheet would take for a formula gets an apostrophe in front.
  void add_text(std::string_view text);
  void add_number(std::string_view digits);
  void add(const StoredCell& cell, const std::byte* row);
  void end_row();

 private:
  std::FILE* stream_;
  std::string name_;
  std::string line_;
};

/// `time_s`, then those signals, thinned as `for_each_kept_row` does.
void export_signals(const StoredLog& run, std::span<const std::string> names, Tick every_ticks,
                    CsvWriter& csv);
void export_messages(const StoredLog& run, const std::string& name, CsvWriter& csv);
void export_cases(const StoredLog& sweep, CsvWriter& csv);

}  // namespace simrun
