// A sweep's file as one table, with a row for each case.
#pragma once

#include "engine/store/stored_log.hpp"

namespace simrun {

class StoredSweep {
 public:
  struct Column {
    std::string path;   ///< in the file
    std::string title;  ///< A short name that no other column has.
    StoredTable values;

    [[nodiscard]] const StoredCell& cell() const { return values.cells()[0]; }
  };

  /// Throws InputError.
  explicit StoredSweep(const StoredLog& log);

  /// Parameters, summary, checks and `passed`.
  std::span<Column> columns() { return columns_; }

  /// The column at that path, or null.
  Column* find(std::string_view path);

  /// Why a case did not run to its end; empty if it did. Precondition: cases are asked in order.
  std::string failure(std::size_t index);

 private:
  std::vector<Column> columns_;
  StoredTable failures_;
  std::size_t next_failure_ = 0;
};

}  // namespace simrun
