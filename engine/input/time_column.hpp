// Reads a column as time. Some things only the whole column settles: the unit of Unix time, the
// order of day and month, and where midnight passes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/input/table.hpp"

namespace simrun {

struct TimeColumn {
  std::vector<double> values;  ///< These are in `unit`, with NaN for a gap.
  std::optional<Unit> unit;    ///< This is empty if nothing in the file shows it.
  std::string form;            ///< How it was read, if not as plain numbers: "as Unix time in ms".
  bool is_inferred = false;    ///< The reading rests on a judgement that users should know of.
};

/// Whether the column's first value is a clock time or a date rather than a number.
bool holds_clock_times(const Table& table, std::size_t column);

/// Whether the next column holds this one's nanoseconds, as in a time stamp of ROS 2.
bool nanoseconds_follow(const Table& table, std::size_t column);

/// `unit` is the one that the user or the table gives. Errors about it end with `unit_remedy`.
TimeColumn read_time_column(const Table& table, std::size_t column, std::optional<Unit> unit,
                            Gaps gaps, std::string_view unit_remedy);

}  // namespace simrun
