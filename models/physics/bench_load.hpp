// An optional part: a current that is drawn from the pack directly, as on a test bench.
#pragma once

#include "models/physics/step.hpp"

namespace simrun::plant {

struct BenchLoad {
  template <class Real>
  struct Constants {
    Real a_per_tick;
  };

  template <class Real>
  struct State {
    Real current_a;  ///< The current of the next step.
    Real energy_j;   ///< What it has taken beside a drivetrain.
  };

  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& state) {
    return lanes::differ(state.current_a, Real{}) || lanes::differ(constants.a_per_tick, Real{});
  }

  template <class Real>
  static void act(BeforeDraw /*point*/, const Constants<Real>& constants, State<Real>& state,
                  auto& /*plant*/, Step<Real>& step) {
    step.current_a += state.current_a;
    state.current_a += constants.a_per_tick;
  }

  /// This load is served first, and a drivetrain sees the pack as it is under that current.
  template <class Real>
  static void act(AfterSupply /*point*/, const Constants<Real>& constants, State<Real>& state,
                  auto& /*plant*/, Step<Real>& step) {
    const Supply<Real> full = step.full_supply = step.supply;
    const Real load_a = step.direct_a = lanes::clamp(state.current_a, full.min_a, full.max_a) + 0.0;
    step.supply = {full.voltage_v(load_a), full.resistance_ohm, full.min_a - load_a,
                   full.max_a - load_a};
    state.current_a += constants.a_per_tick;
  }

  template <class Real>
  static void act(AfterCurrent /*point*/, const Constants<Real>& /*constants*/, State<Real>& state,
                  auto& /*plant*/, Step<Real>& step) {
    state.energy_j += step.supply.voltage_v(step.current_a) * step.direct_a * dt_s;
    step.current_a = plus(step.current_a, step.direct_a);
    step.supply = step.full_supply;
  }
};

}  // namespace simrun::plant
