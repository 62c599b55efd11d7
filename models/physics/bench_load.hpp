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
};

}  // namespace simrun::plant
