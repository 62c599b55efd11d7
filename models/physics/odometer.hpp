// How far the vehicle, and each of its sides, has rolled. Reversing counts down.
#pragma once

#include <cmath>

#include "models/physics/vehicle.hpp"

namespace simrun {

/// The odometer reads the plant's own path length, so it cannot drift from it. The model that owns
/// it calls `update` and `watch` whenever it wakes, which includes each change of direction.
class Odometer {
 public:
  void update(const Vehicle& vehicle) {
    const auto& plant = vehicle.plant;
    if (plant.now.speed_mps * way_ >= 0) return;
    const double turned_at_m = plant.now.distance_m - std::abs(plant.pose.step_m);
    offset_m_ += 2 * way_ * turned_at_m;
    way_ = -way_;
  }

  void watch(auto& port) const {
    port.wake_outside(port.now().speed_mps, way_ > 0 ? 0 : -infinity, way_ > 0 ? infinity : 0);
  }

  [[nodiscard]] double rolled_m(const Vehicle& vehicle) const {
    return offset_m_ + way_ * vehicle.plant.now.distance_m;
  }

 private:
  double way_ = 1;
  double offset_m_ = 0;
};

/// Returns the yaw rate of the last step.
inline double yaw_rate_rad_s(const Vehicle& vehicle) { return vehicle.plant.pose.turn_rad / dt_s; }

}  // namespace simrun
