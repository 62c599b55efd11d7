// The power-law battery:  I = idle + k |rpm|^p,  dV/dt = -I R,  dE/dt = V I.
#pragma once

#include "engine/core/time.hpp"
#include "engine/kernel/pow.hpp"
#include "models/physics/signals.hpp"

namespace simrun::plant {

/// This battery has only constants here, because its whole state is among the signals.
template <class Real>
struct PowerLaw {
  Real idle_current_a;
  Real coefficient;
  Real exponent;
  Real resistance_ohm;
  Real min_voltage_v;
  Real voltage_span_v;

  [[nodiscard]] Real current_a(Real rpm, PowMemo& memo) const {
    return idle_current_a + coefficient * lanes::pow(lanes::abs(rpm), exponent, memo);
  }

  void integrate(Signals<Real>& now) const {
    const Real charge_c = now.current_a * dt_s;
    now.voltage_v = lanes::max(now.voltage_v - charge_c * resistance_ohm, min_voltage_v);
    now.energy_j += now.voltage_v * charge_c;
  }

  void derive(Signals<Real>& now) const {
    now.soc_percent = (now.voltage_v - min_voltage_v) / voltage_span_v * 100.0;
  }
};

}  // namespace simrun::plant
