// An optional part: measures how well a vehicle with mass follows a schedule of speeds.
#pragma once

#include "models/physics/step.hpp"

namespace simrun::plant {

struct SpeedTracking {
  template <class Real>
  struct Constants {
    Real weight;  ///< This is 1 while a schedule commands the motor, and 0 otherwise.
  };

  template <class Real>
  struct State {
    Real clamped_mps;  ///< What motor.max_rpm took off the target.
    Real error_mps;
    Real max_error_mps;
    Real missed_ticks;
  };

  /// The part stays active for one step after the schedule ends, which sets the error back to 0.
  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& state) {
    return lanes::differ(constants.weight + state.error_mps, Real{});
  }

  template <class Real>
  static void act(AfterMotion /*point*/, const Constants<Real>& constants, State<Real>& state,
                  const auto& plant, const Step<Real>& step) {
    const Real target_mps = plant.drive_now.target_speed_mps;
    state.clamped_mps = lanes::abs(step.commanded_mps - target_mps);
    state.error_mps =
        (lanes::abs(target_mps - step.motion.end_mps) + state.clamped_mps) * constants.weight;
    state.max_error_mps = lanes::max(state.error_mps, state.max_error_mps);
    const Real tolerance_mps = plant.constants.traction.speed_tolerance_mps;
    state.missed_ticks += state.error_mps > tolerance_mps ? constants.weight : Real{};
  }
};

}  // namespace simrun::plant
