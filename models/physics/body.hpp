// A first-order thermal body:  dT/dt = heating - cooling (T - ambient).
#pragma once

#include "engine/core/time.hpp"
#include "engine/kernel/real.hpp"

namespace simrun::plant {

template <class Real>
struct BodyConstants {
  Real retained;         ///< The share of the excess that is left after a step: 1 - cooling dt.
  Real heating_per_rpm;  ///< This is in K/s, and applies only where no real losses are known.
};

template <class Real>
struct ThermalConstants {
  BodyConstants<Real> motor;
  BodyConstants<Real> battery;
};

/// The air around the vehicle, for the next step.
template <class Real>
struct Air {
  Real temp_c;
};

/// A body's state is its temperature above ambient. Euler's step is then one product and one sum,
/// which is monotonic even after rounding, and a body at rest stays at ambient exactly.
template <class Real>
struct Body {
  Real excess_k;
  Real ideal_gain_k;  ///< The rise in each step that the ideal motor's speed causes.

  /// The rise in one step at that rate of heating.
  [[nodiscard]] Real gain_k(Real rate_k_s) const {
    // This keeps a cooling body out of the subnormal numbers, which are a hundred times slower.
    const Real trickle_k = excess_k == 0.0 ? Real{} : lanes::all<Real>(1e-200);
    return rate_k_s * dt_s + trickle_k;
  }

  void integrate(const BodyConstants<Real>& constants, Real rise_k) {
    excess_k = excess_k * constants.retained + rise_k;
  }
};

}  // namespace simrun::plant
