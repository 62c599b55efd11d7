// The file of a run or a sweep, opened for reading. It needs no schema: the file's own types say
// what it holds.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/simulation/outcome.hpp"
#include "engine/store/stored_table.hpp"

namespace simrun {

struct LogHeader {
  bool is_sweep = false;
  std::string name;
  std::string simrun_version;
  std::string digest;
  RunStatus status = RunStatus::Complete;
  Tick ticks = 0;
  std::size_t cases = 0;  ///< of a sweep
};

/// Whatever is wrong with the file throws InputError.
class StoredLog {
 public:
  explicit StoredLog(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const LogHeader& header() const { return header_; }

  /// The names in a group such as "/signals", sorted.
  [[nodiscard]] std::vector<std::string> names(const std::string& group) const;
  [[nodiscard]] StoredTable table(const std::string& path) const { return {file_, path_, path}; }

  /// Opens one signal of a run, and verifies that it has a number for each time.
  [[nodiscard]] StoredTable signal(const std::string& name) const;
  /// Returns the names of a run's signals, without the time.
  [[nodiscard]] std::vector<std::string> signal_names() const;
  /// Returns the summary of a run.
  [[nodiscard]] std::map<std::string, double> summary() const;
  /// Computes the digest of a run's stored rows. In a full log, it equals the header's digest.
  [[nodiscard]] std::string digest_of_rows() const;

  /// The scenario and its inputs, from this file alone.
  [[nodiscard]] Draft draft() const;

 private:
  void read_header();
  void check_times();

  std::string path_;
  h5::Handle file_;
  LogHeader header_;
  std::size_t signal_rows_ = 0;
};

/// Precondition: it is a time of a log that was opened.
inline Tick tick_in(StoredTable& times, std::size_t row) {
  return to_ticks(times.cells()[0].number(times.row(row)));
}

}  // namespace simrun
