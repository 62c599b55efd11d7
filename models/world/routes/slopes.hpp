// From noisy elevations to slopes that a vehicle can drive.
#pragma once

#include <span>
#include <vector>

#include "models/messages/geometry.hpp"

namespace simrun {

/// The slope of the leg to each node; that to the first is 0. Short legs share one slope, which
/// keeps the net climb. Elevations may be unset; with fewer than two apart, the result is empty.
std::vector<double> slopes_percent(std::span<const Point2D> nodes,
                                   std::span<const double> elevations_m);

}  // namespace simrun
