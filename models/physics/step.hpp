// What the stages of one physical step pass to each other, and where an optional part can act.
//
// An optional part is one header with a struct that has:
//   Constants<Real>, State<Real>                structs of Reals, either of which may be empty;
//   is_active(constants, state)                 whether it has an effect in any lane;
//   act(point, constants, state, plant, step)   one overload for each point at which it acts.
// A part is listed in plant.hpp, and a model writes its constants. The kernel skips a part that is
// idle in a group, so a part must change no bit in a lane in which it is inactive.
#pragma once

#include "models/physics/circuit.hpp"
#include "models/physics/traction.hpp"

namespace simrun::plant {

template <class Real>
struct Step {
  Supply<Real> supply;
  Real commanded_mps;  ///< The target speed, before the motor's limit.
  Real target_mps;
  PowerLimits<Real> limits;
  Real wheel_limit_w;
  WheelDemand<Real> request;
  Real most_force_n;
  Real yaw_rate_rad_s;
  Resistance<Real> resistance;
  Motion<Real> motion;
  Real wheel_w;
  Real regen_limit_w;
  Flow<Real> flow;
  Real skid_n;  ///< MotorEffort sets this and the next, and alone reads them.
  Real skid_w;
  Real pack_w;
  Real motor_gain_k;
  Real current_a;
  Real direct_a;             ///< What BenchLoad takes before the drivetrain is served.
  Supply<Real> full_supply;  ///< The supply as it was before that.
};

// With a drivetrain, whose load is a power, a step has these points:

/// `supply` is what the pack can do, and nothing has been planned with it yet.
struct AfterSupply {};
/// `resistance`, `most_force_n` and `yaw_rate_rad_s` are about to move the vehicle.
struct BeforeMotion {};
/// The vehicle has its new speed. This point comes round in a steady step too, so a part may read
/// only `commanded_mps`, `request` and `motion` here, and neither the pose nor the energy balance.
struct AfterMotion {};
/// `wheel_w` is about to be shared between motor and brakes, within `regen_limit_w`.
struct BeforeConversion {};
/// `pack_w` is what the vehicle asks of the pack.
struct AfterPower {};
/// `current_a` is the current that gives that power.
struct AfterCurrent {};

// Without one, the load is a current, and it has this point:

/// `current_a` is what the loads ask for, and the pack has not given it yet.
struct BeforeDraw {};

// Both kinds end with this one:

/// The pack has given its current. As this too comes round in a steady step, a part may read
/// nothing of the Step here, and of the plant only its own values and the pack's signals in `now`.
struct AfterDraw {};

/// Unlike a sum, this leaves even -0 as it is when `term` is 0, as an inactive lane needs.
template <class Real>
Real plus(Real value, Real term) {
  return value - (0.0 - term);
}

template <class Part, class Point, class Plant, class Real>
concept ActsAt = requires(const typename Part::template Constants<Real>& constants,
                          typename Part::template State<Real>& state, Plant& plant,
                          Step<Real>& step) {
  Part::act(Point{}, constants, state, plant, step);
};

}  // namespace simrun::plant
