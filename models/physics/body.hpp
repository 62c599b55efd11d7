// A first-order thermal body:  dT/dt = heating - cooling (T - ambient).
#pragma once

#include "engine/core/time.hpp"
#include "engine/kernel/real.hpp"

namespace simrun::plant {

/// Its state is the excess over ambient. Euler's step is then one product and one sum, which is
/// monotonic even after rounding, and a body at rest stays at ambient exactly.
template <class Real>
struct Body {
  Real retained;  ///< of the excess, after a step: 1 - cooling dt
  Real heating;   ///< in K/s, for each unit of its source
  Real excess_k;
  Real gain_k;

  void load(Real source) {
    // Keeps a cooling body out of the subnormal numbers, which are a hundred times slower.
    const Real trickle_k = excess_k == 0.0 ? Real{} : lanes::all<Real>(1e-200);
    gain_k = heating * source * dt_s + trickle_k;
  }

  void integrate() { excess_k = excess_k * retained + gain_k; }
};

}  // namespace simrun::plant
