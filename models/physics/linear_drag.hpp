// An optional part: a resistance in proportion to speed, the B of a published road load.
#pragma once

#include "models/physics/step.hpp"

namespace simrun::plant {

struct LinearDrag {
  template <class Real>
  struct Constants {
    Real n_per_mps;
  };

  template <class Real>
  struct State {
    Real work_j;
  };

  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& /*state*/) {
    return lanes::differ(constants.n_per_mps, Real{});
  }

  template <class Real>
  static void act(BeforeMotion /*point*/, const Constants<Real>& constants, State<Real>& /*state*/,
                  const auto& /*plant*/, Step<Real>& step) {
    resist(constants, step);
  }

  template <class Real>
  static void resist(const Constants<Real>& constants, Step<Real>& step) {
    step.resistance.total_n = plus(step.resistance.total_n, force_n(constants, step));
  }

  template <class Real>
  static void act(AfterMotion /*point*/, const Constants<Real>& constants, State<Real>& state,
                  const auto& /*plant*/, const Step<Real>& step) {
    state.work_j += force_n(constants, step) * lanes::abs(step.motion.mean_mps) * dt_s;
  }

 private:
  template <class Real>
  static Real force_n(const Constants<Real>& constants, const Step<Real>& step) {
    return constants.n_per_mps * step.request.from_mps;
  }
};

}  // namespace simrun::plant
