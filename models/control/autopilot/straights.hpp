// Straight stretches of a route. A vehicle with mass may pass a node a little to one side. From
// close by, such a node looks like a corner, which the route itself does not have.
#pragma once

#include <optional>

#include "models/control/autopilot/guidance.hpp"
#include "models/control/autopilot/route_progress.hpp"

namespace simrun {

/// The direction of the route, as a unit vector in x and y, if it runs straight through the present
/// node and the vehicle heads along it. `heading` is such a vector too.
std::optional<Bearing> straight_course(const RouteProgress& route, const Bearing& heading,
                                       double reach_m);

}  // namespace simrun
