// An optional part: all that depends on the motors' force and not just on their power. That is the
// force that skids the wheels through a turn, a loss in force squared, and a limit on the force of
// regeneration. drivetrain_params.hpp has the equations.
#pragma once

#include "models/physics/step.hpp"

namespace simrun::plant {

struct MotorEffort {
  /// All are 0 in a vehicle that has none of the three.
  template <class Real>
  struct Constants {
    Real spot_skid_n;  ///< The skid force of both sides together, in a turn on the spot.
    Real half_track_m;
    Real fade_per_m;  ///< The inverse of the radius at which the skid force is halved.
    Real copper_w_per_n2;
    Real limits_regen;  ///< This is 1 if `max_regen_n` holds.
    Real max_regen_n;
  };

  template <class Real>
  struct State {
    Real skid_j;
    Real copper_j;
  };

  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& /*state*/) {
    return lanes::differ(constants.spot_skid_n + constants.copper_w_per_n2 + constants.limits_regen,
                         Real{});
  }

  /// The turn is served first, and the drive gets the force that the remaining power allows.
  template <class Real>
  static void act(BeforeMotion /*point*/, const Constants<Real>& constants, State<Real>& /*state*/,
                  const auto& plant, Step<Real>& step) {
    const Traction<Real>& traction = plant.constants.traction;
    const Real zero{};
    Real spare_w = lanes::max(step.limits.pack_max_w - traction.auxiliary_w, zero);
    step.skid_n = step.skid_w = zero;
    if (lanes::differ(constants.spot_skid_n * step.yaw_rate_rad_s, zero)) {
      skid(constants, plant, spare_w, step);
      spare_w = lanes::max(spare_w - step.skid_w * traction.inverse_efficiency -
                               constants.copper_w_per_n2 * step.skid_n * step.skid_n,
                           zero);
      step.most_force_n =
          traction.most_force_n(step.request, lanes::max(step.wheel_limit_w - step.skid_w, zero));
    }
    if (!lanes::differ(constants.copper_w_per_n2, zero)) return;
    // This is the root of copper F^2 + F v / efficiency = spare.
    const Real w_per_n = step.request.fastest_mean_mps() * traction.inverse_efficiency;
    const Real affordable_n =
        2.0 * spare_w /
        (w_per_n + lanes::sqrt(w_per_n * w_per_n + 4.0 * constants.copper_w_per_n2 * spare_w));
    step.most_force_n = constants.copper_w_per_n2 > 0.0
                            ? lanes::min(affordable_n, step.most_force_n)
                            : step.most_force_n;
  }

  template <class Real>
  static void act(BeforeConversion /*point*/, const Constants<Real>& constants, State<Real>& state,
                  const auto& /*plant*/, Step<Real>& step) {
    step.wheel_w = plus(step.wheel_w, step.skid_w);
    state.skid_j += step.skid_w * dt_s;
    const Real most_w = constants.max_regen_n * lanes::abs(step.motion.mean_mps);
    step.regen_limit_w =
        constants.limits_regen > 0.0 ? lanes::min(most_w, step.regen_limit_w) : step.regen_limit_w;
  }

  template <class Real>
  static void act(AfterPower /*point*/, const Constants<Real>& constants, State<Real>& state,
                  const auto& plant, Step<Real>& step) {
    if (!lanes::differ(constants.copper_w_per_n2, Real{})) return;
    const Real friction_n =
        (step.flow.shaft_w - step.wheel_w) / (lanes::abs(step.motion.mean_mps) + 1e-12);
    const Real motor_n = step.motion.force_n * step.request.way + friction_n;
    // Braking at a crawl can cost more than it returns, which a spent pack cannot pay for.
    const Real loss_w =
        lanes::min(constants.copper_w_per_n2 * (motor_n * motor_n + step.skid_n * step.skid_n),
                   lanes::max(step.limits.pack_max_w - step.pack_w, Real{}));
    step.pack_w = plus(step.pack_w, loss_w);
    state.copper_j += loss_w * dt_s;
    step.motor_gain_k =
        plus(step.motor_gain_k, plant.constants.traction.motor_k_per_j * loss_w * dt_s);
  }

 private:
  /// Works out the force and the power of the turn, and slows it if there is too little power.
  template <class Real>
  static void skid(const Constants<Real>& constants, const auto& plant, Real spare_w,
                   Step<Real>& step) {
    const Real zero{};
    const Real speed_mps = step.request.from_mps;
    const Real wanted_rad_s = lanes::min(lanes::abs(step.yaw_rate_rad_s),
                                         plant.constants.chassis.yaw_limit_rad_s(speed_mps));
    const Real force_n = constants.spot_skid_n * wanted_rad_s /
                         (wanted_rad_s + speed_mps * constants.fade_per_m + 1e-30);
    const Real torque_nm = force_n * constants.half_track_m;
    const Real after_copper_w = spare_w - constants.copper_w_per_n2 * force_n * force_n;
    const Real most_w = lanes::clamp(after_copper_w * plant.constants.traction.efficiency, zero,
                                     step.wheel_limit_w);
    const Real rate_rad_s = lanes::min(wanted_rad_s, most_w / (torque_nm + 1e-30));
    step.skid_n = rate_rad_s > 0.0 ? force_n : zero;
    step.skid_w = torque_nm * rate_rad_s + 0.0;
    step.yaw_rate_rad_s = constants.spot_skid_n > 0.0
                              ? lanes::clamp(step.yaw_rate_rad_s, -rate_rad_s, rate_rad_s)
                              : step.yaw_rate_rad_s;
  }
};

}  // namespace simrun::plant
