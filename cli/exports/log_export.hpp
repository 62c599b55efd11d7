// What all exports of a result file share: opening it, finding the names that were typed, and
// writing the output.
#pragma once

#include <cstdio>
#include <functional>

#include "cli/exports/exports.hpp"
#include "engine/store/stored_log.hpp"

namespace simrun {

struct ExportStream {
  std::FILE* file;
  std::string name;  ///< This follows "cannot write" in an error.

  /// Throws SystemError.
  void write(std::string_view bytes) const;
};

/// Its functions throw InputError if the log does not hold what they are asked for.
class LogExport {
 public:
  /// `request` must outlive it.
  explicit LogExport(const ExportRequest& request);

  [[nodiscard]] const StoredLog& log() const { return log_; }
  /// The same log, which must be that of a run and not of a sweep.
  [[nodiscard]] const StoredLog& run() const;

  /// The stored names of the signals that were asked for, if any were.
  [[nodiscard]] std::vector<std::string> signals_or(std::vector<std::string> by_default) const;
  /// The stored name of the message that was asked for, or empty text.
  [[nodiscard]] std::string message() const;
  [[nodiscard]] Tick every_ticks() const;

  /// Calls `fill` with standard output, or with a file that gets its name once it is whole.
  void write(const std::function<void(const ExportStream&)>& fill) const;

 private:
  const ExportRequest& request_;
  StoredLog log_;
};

}  // namespace simrun
