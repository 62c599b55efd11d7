#pragma once

#include "engine/simulation/assembly.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

/// Returns simrun's own models, in their order. `add<MyModel>()` puts another after them.
Assembly<Vehicle> vehicle_simulator();

}  // namespace simrun
