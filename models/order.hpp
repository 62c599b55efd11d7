#pragma once

#include "engine/run/assembly.hpp"
#include "models/vehicle.hpp"

namespace simrun {

/// simrun's own models, in their order. `add<MyModel>()` puts another after them.
Assembly<Vehicle> vehicle_simulator();

}  // namespace simrun
