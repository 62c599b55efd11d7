// An ideal motor: it turns at whatever speed it is asked for, in whole rpm unless that is in m/s.
#pragma once

#include "engine/kernel/real.hpp"

namespace simrun::plant {

/// What the motor's commander asks for. It holds from one command to the next.
template <class Real>
struct Demand {
  Real rpm_per_tick;  ///< This is added to the rpm after each step.
  Real max_rpm;
  Real yaw_rate_rad_s;
  Real is_stepless;  ///< This is 1 for a command in m/s, and 0 for one in rpm.

  [[nodiscard]] bool may_turn() const { return lanes::differ(yaw_rate_rad_s, Real{}); }

  /// The nearest speed at which the motor can turn.
  [[nodiscard]] Real resolved(Real rpm) const {
    return is_stepless > 0.0 ? rpm : lanes::round(rpm);
  }
};

template <class Real>
struct Rotor {
  Real wanted_rpm;  ///< The rpm asked for in the next step.
  Real owed_rpm;    ///< What rounding left out. It carries over, so that distance does not drift.

  [[nodiscard]] bool is_steady(const Demand<Real>& demand) const {
    const Real zero{};
    return !lanes::differ(demand.rpm_per_tick, zero) && !lanes::differ(owed_rpm, zero) &&
           !lanes::differ(wanted_rpm, demand.resolved(wanted_rpm));
  }

  /// Returns the rpm of the next step.
  Real turn(const Demand<Real>& demand) {
    const Real exact_rpm = lanes::clamp(wanted_rpm + owed_rpm, -demand.max_rpm, demand.max_rpm);
    const Real turned_rpm = demand.resolved(exact_rpm);
    owed_rpm = exact_rpm - turned_rpm;
    lanes::accumulate(wanted_rpm, demand.rpm_per_tick);
    return turned_rpm;
  }
};

}  // namespace simrun::plant
