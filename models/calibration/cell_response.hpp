// The equations of physics/circuit.hpp for one cell without limits, in steps of many seconds. A fit
// needs thousands of discharges, which in the simulator's own ticks would take an hour.
#pragma once

#include <span>

#include "models/calibration/cycler_log.hpp"
#include "models/physics/cell_params.hpp"

namespace simrun::fit {

struct CellModel {
  CellParams cell;
  double cooling_per_s = 0;
};

struct Response {
  double voltage_v;
  double temp_c;
};

/// Returns the cell's response at each sample. The cell starts full and at rest, at the temperature
/// of the first sample.
std::vector<Response> respond(const CellModel& model, std::span<const Sample> samples,
                              double ambient_c);

}  // namespace simrun::fit
