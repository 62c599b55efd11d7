// Optional parts that deal in the power at the pack's terminals.
#pragma once

#include "models/physics/step.hpp"

namespace simrun::plant {

/// A power that a test bench draws from the pack.
struct PowerLoad {
  template <class Real>
  struct Constants {
    Real w_per_tick;
  };

  template <class Real>
  struct State {
    Real power_w;  ///< The power of the next step.
  };

  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& state) {
    return lanes::differ(state.power_w, Real{}) || lanes::differ(constants.w_per_tick, Real{});
  }

  template <class Real>
  static void act(BeforeDraw /*point*/, const Constants<Real>& constants, State<Real>& state,
                  const auto& /*plant*/, Step<Real>& step) {
    step.current_a = plus(step.current_a, step.supply.current_a(state.power_w));
    state.power_w = plus(state.power_w, constants.w_per_tick);
  }
};

/// Keeps the power, which is no signal, so that a model can be woken by it.
struct PowerMeter {
  template <class Real>
  struct Constants {
    Real is_on;
  };

  template <class Real>
  struct State {
    Real power_w;
  };

  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& /*state*/) {
    return lanes::differ(constants.is_on, Real{});
  }

  template <class Real>
  static void act(AfterDraw /*point*/, const Constants<Real>& constants, State<Real>& state,
                  const auto& plant, const Step<Real>& /*step*/) {
    state.power_w =
        constants.is_on > 0.0 ? plant.now.voltage_v * plant.now.current_a : state.power_w;
  }
};

/// Compares the power with a measured one.
struct PowerComparison {
  template <class Real>
  struct Constants {
    Real weight;  ///< This is 1 while there is a measurement, and 0 otherwise.
    Real w_per_tick;
  };

  template <class Real>
  struct State {
    Real measured_w;  ///< The measurement for the next step.
    Real ticks;
    Real measured_sum_w;
    Real error_sum_w;
    Real square_sum_w2;
  };

  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& /*state*/) {
    return lanes::differ(constants.weight, Real{});
  }

  template <class Real>
  static void act(AfterDraw /*point*/, const Constants<Real>& constants, State<Real>& state,
                  const auto& plant, const Step<Real>& /*step*/) {
    const Real error_w =
        (plant.now.voltage_v * plant.now.current_a - state.measured_w) * constants.weight;
    state.ticks += constants.weight;
    state.measured_sum_w += state.measured_w * constants.weight;
    state.error_sum_w += error_w;
    state.square_sum_w2 += error_w * error_w;
    state.measured_w = plus(state.measured_w, constants.w_per_tick);
  }
};

}  // namespace simrun::plant
