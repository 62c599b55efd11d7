// The columns of a measured trip that a profile reads only if it names them.
#pragma once

#include "engine/input/columns.hpp"
#include "models/control/profile/drive_cycle.hpp"

namespace simrun {

/// Adds those columns to a cycle that has its times and speeds, which came from `rows` of the
/// table.
void read_trip_columns(const Table& table, const CycleColumns& columns,
                       std::span<const std::size_t> rows, DriveCycle& cycle, Warnings& warnings);

}  // namespace simrun
