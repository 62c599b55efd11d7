// An optional part: the lowest state of charge so far. A model turns it on by giving it its start.
#pragma once

#include "models/physics/step.hpp"

namespace simrun::plant {

struct LowestCharge {
  template <class Real>
  struct Constants {};

  template <class Real>
  struct State {
    Real percent;
  };

  template <class Real>
  static bool is_active(const Constants<Real>& /*constants*/, const State<Real>& state) {
    return lanes::differ(state.percent, Real{});
  }

  template <class Real>
  static void act(AfterDraw /*point*/, const Constants<Real>& /*constants*/, State<Real>& state,
                  const auto& plant, const Step<Real>& /*step*/) {
    state.percent = lanes::min(plant.now.soc_percent, state.percent);
  }
};

}  // namespace simrun::plant
