// An equivalent circuit of the whole pack:
//
//   V = OCV(soc - lag) - I R0 - v1 - v2,   dv/dt = (I R - v) / tau,   dlag/dt = (I k - lag) / tau
//
// The curve and the resistances are held as a line and as constants, which the cell model renews
// whenever charge or temperature has moved on. So a step needs no table and no exponential.
#pragma once

#include <array>

#include "engine/core/time.hpp"
#include "engine/kernel/real.hpp"
#include "models/physics/signals.hpp"

namespace simrun::plant {

template <class Real>
struct CircuitSignals {
  Real ocv_v;

  static constexpr auto fields() {
    using Self = CircuitSignals<double>;
    return std::array{SIMRUN_FIELD(ocv_v, "V", "Open-circuit voltage at the electrodes' surface")};
  }
};

template <class Real>
struct CircuitState {
  std::array<Real, 2> pair_v;  ///< The voltage across each RC pair.
  Real lag_percent;            ///< How far the electrodes' surface runs ahead of their bulk.
  Real surface_percent;
  /// This is above 0 until even a small current takes the pack to its lowest voltage.
  Real reserve_v;
  Real loss_j;
};

/// How a quantity follows the current with a time constant. It is exact for a current that is held
/// over the step.
template <class Real>
struct FirstOrderLag {
  Real retained;
  Real gain_per_a;

  /// What is left after a step without current. It never sinks into the slow subnormal numbers.
  [[nodiscard]] Real decayed(Real value) const { return value * retained + 1e-100; }
  void integrate(Real& value, Real current_a) const {
    value = decayed(value) + gain_per_a * current_a;
  }
};

/// What the pack can do in the next step, at whose end its voltage is emf - I R.
template <class Real>
struct Supply {
  Real emf_v;
  Real resistance_ohm;
  Real min_a;  ///< The lowest current, which is at most 0.
  Real max_a;  ///< The highest current, which is at least 0.

  [[nodiscard]] Real voltage_v(Real current_a) const { return emf_v - current_a * resistance_ohm; }
  [[nodiscard]] Real allowed_a(Real wanted_a) const { return lanes::clamp(wanted_a, min_a, max_a); }
  [[nodiscard]] Real min_w() const { return min_a * voltage_v(min_a); }
  [[nodiscard]] Real max_w() const { return max_a * voltage_v(max_a); }

  /// The smaller root of P = I (emf - I R), in the form that also holds for R = 0.
  [[nodiscard]] Real current_a(Real power_w) const {
    const Real discriminant = emf_v * emf_v - 4.0 * resistance_ohm * power_w;
    return (power_w + power_w) / (emf_v + lanes::sqrt(lanes::max(discriminant, Real{})));
  }
};

/// The circuit's constants, and its equations.
template <class Real>
struct Circuit {
  Real ocv_at_zero_v;
  Real ocv_v_per_percent;
  Real series_ohm;
  Real step_ohm;  ///< The series resistance, with all else that a current changes within one step.
  Real step_siemens;
  std::array<FirstOrderLag<Real>, 2> pairs;
  std::array<Real, 2> pair_siemens;
  FirstOrderLag<Real> lag;
  Real lag_v_per_percent;
  Real percent_per_a;  ///< The charge that one ampere takes in one step.
  Real a_per_percent;
  Real min_voltage_v;
  Real max_voltage_v;
  Real max_discharge_a;
  Real max_charge_a;
  Real cutoff_drop_v;
  Real k_per_j;  ///< How much a joule of loss warms the pack.

  /// The voltage at the end of the next step, if no current flows in it.
  [[nodiscard]] Real emf_v(const CircuitState<Real>& state, Real soc_percent) const {
    const Real open_v = ocv_v(soc_percent - lag.decayed(state.lag_percent));
    return lanes::max(
        open_v - pairs[0].decayed(state.pair_v[0]) - pairs[1].decayed(state.pair_v[1]),
        lanes::all<Real>(1e-6));
  }

  [[nodiscard]] Supply<Real> supply(const CircuitState<Real>& state, Real soc_percent) const {
    return supply_at(emf_v(state, soc_percent), soc_percent);
  }

  [[nodiscard]] Supply<Real> supply_at(Real emf_v, Real soc_percent) const {
    const Real zero{};
    // Below half the emf, more current gives less power.
    const Real floor_v = lanes::max(min_voltage_v, emf_v * 0.5);
    const Real out_a = lanes::min((emf_v - floor_v) * step_siemens, soc_percent * a_per_percent);
    const Real in_a =
        lanes::min((max_voltage_v - emf_v) * step_siemens, (100.0 - soc_percent) * a_per_percent);
    return {emf_v, step_ohm, 0.0 - lanes::clamp(in_a, zero, max_charge_a),
            lanes::clamp(out_a, zero, max_discharge_a)};
  }

  /// Precondition: the supply allows that current.
  void draw(Real current_a, const Supply<Real>& from, CircuitState<Real>& state,
            Signals<Real>& now) const {
    now.current_a = current_a;
    now.voltage_v = from.voltage_v(current_a);
    now.soc_percent =
        lanes::clamp(now.soc_percent - current_a * percent_per_a, Real{}, lanes::all<Real>(100));
    pairs[0].integrate(state.pair_v[0], current_a);
    pairs[1].integrate(state.pair_v[1], current_a);
    lag.integrate(state.lag_percent, current_a);
    state.surface_percent = now.soc_percent - state.lag_percent;
    state.reserve_v = lanes::max(now.voltage_v, from.emf_v - cutoff_drop_v) - min_voltage_v;
  }

  [[nodiscard]] Real ocv_v(Real percent) const {
    return ocv_at_zero_v + ocv_v_per_percent * percent;
  }

  /// Counts the energy and the loss of what has just been drawn, and returns the heat in watts.
  Real account(CircuitState<Real>& state, Signals<Real>& now) const {
    const Real current_a = now.current_a;
    lanes::accumulate(now.energy_j, now.voltage_v * current_a * dt_s);
    const Real heat_w =
        current_a * (current_a * series_ohm + state.lag_percent * lag_v_per_percent) +
        state.pair_v[0] * state.pair_v[0] * pair_siemens[0] +
        state.pair_v[1] * state.pair_v[1] * pair_siemens[1];
    lanes::accumulate(state.loss_j, heat_w * dt_s);
    return heat_w;
  }
};

}  // namespace simrun::plant
