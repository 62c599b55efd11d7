// A first guess at a cell, read off its discharges without any search.
#pragma once

#include "models/calibration/cell_response.hpp"

namespace simrun::fit {

/// How far from full each discharge starts, judged by its voltage.
std::vector<double> guess_missing_ah(std::span<const Discharge> discharges);

/// A typical cell with the size, the resistance and the curve that these discharges suggest.
CellModel sketch_cell(std::span<const Discharge> discharges, std::span<const double> missing_ah,
                      double deepest_ah);

}  // namespace simrun::fit
