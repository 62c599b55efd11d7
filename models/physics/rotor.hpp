// An ideal motor: it turns at whatever whole rpm it is asked for.
#pragma once

#include "engine/kernel/real.hpp"
#include "models/physics/signals.hpp"

namespace simrun::plant {

template <class Real>
struct Rotor {
  Real max_rpm;
  Real owed_rpm;  ///< what rounding left out; it carries over, so that distance does not drift

  [[nodiscard]] bool is_steady(const Demand<Real>& demand) const {
    const Real zero{};
    return !lanes::differ(demand.rpm_per_tick, zero) && !lanes::differ(owed_rpm, zero) &&
           !lanes::differ(demand.rpm, lanes::round(demand.rpm));
  }

  void load(Demand<Real>& demand, Signals<Real>& now) {
    const Real wanted_rpm = lanes::clamp(demand.rpm + owed_rpm, -max_rpm, max_rpm);
    now.motor_rpm = lanes::round(wanted_rpm);
    owed_rpm = wanted_rpm - now.motor_rpm;
    demand.rpm += demand.rpm_per_tick;
  }
};

}  // namespace simrun::plant
