// The time in a cycler's log, which may have several clocks and may step back.
#pragma once

#include <vector>

#include "engine/input/columns.hpp"

namespace simrun::fit {

/// The time of the whole test, by any of the names that cyclers give it.
extern const ColumnRole test_time_role;

struct CyclerClock {
  TableColumn column;
  std::vector<double> time_s;  ///< It never falls. A row that is to be left out has NaN.
  bool has_assumed_unit = false;
};

/// Reads the likeliest column that runs through the whole test, or else adds up the steps' times.
CyclerClock read_cycler_clock(const Table& table, ColumnReader& reader, const ColumnChoice& choice);

}  // namespace simrun::fit
