// Turns noisy elevations into slopes that a vehicle can drive.
#pragma once

#include <span>
#include <vector>

#include "models/messages/geometry.hpp"

namespace simrun {

/// Returns the slope of the leg to each node; that to the first is 0. Short legs share one slope,
/// which keeps the net climb. Elevations may be unset. The result is empty unless two nodes at
/// different places have one.
std::vector<double> slopes_percent(std::span<const Point2D> nodes,
                                   std::span<const double> elevations_m);

}  // namespace simrun
