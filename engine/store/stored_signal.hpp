// Reading a run's signals row by row, in constant memory.
#pragma once

#include "engine/store/stored_log.hpp"

namespace simrun {

/// It holds one chunk, so it is fast when rows are read in order.
class StoredSignal {
 public:
  StoredSignal(const StoredLog& run, const std::string& name) : values_(run.signal(name)) {}

  [[nodiscard]] std::size_t rows() const { return values_.rows(); }
  double operator[](std::size_t row) { return values_.cells()[0].number(values_.row(row)); }

 private:
  StoredTable values_;
};

/// Calls `visit(row, tick)` for the first stored row at or after each multiple of `every_ticks`,
/// and for the last row.
void for_each_kept_row(const StoredLog& run, Tick every_ticks, auto visit) {
  StoredSignal times_s(run, "time_s");
  Tick due = 0;
  for (std::size_t row = 0; row < times_s.rows(); ++row) {
    const Tick tick = to_ticks(times_s[row]);
    if (tick < due && row + 1 < times_s.rows()) continue;
    due = (tick / every_ticks + 1) * every_ticks;
    visit(row, tick);
  }
}

}  // namespace simrun
