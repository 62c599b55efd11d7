// A point mass that a motor and brakes bring to a target speed, as far as their limits allow:
//
//   m dv/dt = F - rolling - drag v^2 - slope
//
// Work is force times the step's mean speed, so the energy balance is exact apart from rounding.
#pragma once

#include "engine/core/time.hpp"
#include "engine/fields/field.hpp"
#include "engine/kernel/real.hpp"

namespace simrun::plant {

template <class Real>
struct DriveSignals {
  Real target_speed_mps;
  Real wheel_force_n;
  Real incline_percent;
  Real power_limit_percent;

  static constexpr auto fields() {
    using Self = DriveSignals<double>;
    return std::array{
        SIMRUN_FIELD(target_speed_mps, "m/s", "The speed asked for"),
        SIMRUN_FIELD(wheel_force_n, "N", "Of motor and brakes, along the heading"),
        SIMRUN_FIELD(incline_percent, "%", "Slope along the heading"),
        SIMRUN_FIELD(power_limit_percent, "%", "What derating leaves of the motor's power")};
  }
};

/// Where the energy from the pack's terminals went.
template <class Real>
struct EnergyBalance {
  Real rolling_j;
  Real air_j;
  Real slope_j;
  Real brakes_j;
  Real drive_loss_j;
  Real auxiliary_j;

  void add(const EnergyBalance& more) {
    lanes::accumulate(rolling_j, more.rolling_j);
    lanes::accumulate(air_j, more.air_j);
    lanes::accumulate(slope_j, more.slope_j);
    lanes::accumulate(brakes_j, more.brakes_j);
    lanes::accumulate(drive_loss_j, more.drive_loss_j);
    lanes::accumulate(auxiliary_j, more.auxiliary_j);
  }
};

/// What the pack and derating allow in one step.
template <class Real>
struct PowerLimits {
  Real pack_min_w;  ///< This is negative if the pack can take charge.
  Real pack_max_w;
  Real share;  ///< What derating leaves of the motor's power.
};

/// The share of full power falls linearly with the temperature of the motor, and of the pack.
template <class Real>
struct Derating {
  struct Slope {
    Real start_c;
    Real share_per_k;

    [[nodiscard]] Real share(Real temp_c) const { return 1.0 - (temp_c - start_c) * share_per_k; }
  };

  Slope by_motor;
  Slope by_battery;
  Real least_share;

  [[nodiscard]] Real share(Real motor_temp_c, Real battery_temp_c) const {
    return lanes::clamp(lanes::min(by_motor.share(motor_temp_c), by_battery.share(battery_temp_c)),
                        least_share, lanes::all<Real>(1));
  }
};

/// What a step asks of the wheels. Forwards is the `way` that the vehicle is going.
template <class Real>
struct WheelDemand {
  Real way;  ///< The direction of travel, which is 1 or -1.
  Real from_mps;
  Real wanted_mps;

  /// The step's mean speed is at most this, which is never 0.
  [[nodiscard]] Real fastest_mean_mps() const {
    return (from_mps + lanes::max(wanted_mps, from_mps)) * 0.5 + 1e-12;
  }
};

/// The forces against the direction of travel.
template <class Real>
struct Resistance {
  Real air_n;
  Real climb_n;
  Real total_n;
};

/// A place on the odometer by which the speed must be down to a limit.
template <class Real>
struct BrakingCurve {
  Real at_m;                ///< This is infinite if there is no such place.
  Real exit_speed_squared;  ///< The square of the speed that is allowed there.

  /// Whether any lane has such a place.
  [[nodiscard]] bool is_set() const {
    const Real far_m = lanes::all<Real>(1e300);
    return lanes::differ(lanes::min(at_m, far_m), far_m);
  }

  void limit(WheelDemand<Real>& request, Real odometer_m, Real braking_mps2) const {
    const Real room_m = lanes::max(at_m - (odometer_m + request.from_mps * dt_s), Real{});
    request.wanted_mps = lanes::min(request.wanted_mps,
                                    lanes::sqrt(exit_speed_squared + 2.0 * braking_mps2 * room_m));
  }
};

template <class Real>
struct Motion {
  Real end_mps;
  Real mean_mps;
  Real force_n;
};

template <class Real>
struct Flow {
  Real shaft_w;     ///< The motor's part of the wheels' power. The brakes take the rest.
  Real electric_w;  ///< What the motor takes from the pack for that.
  Real served_w;    ///< What the auxiliary load gets.
};

/// The drivetrain's constants on the present road, and its equations.
template <class Real>
struct Traction {
  Real n_per_mps;  ///< The force that changes the speed by 1 m/s in a step.
  Real mps_per_n;
  Real rpm_per_mps;
  Real incline_percent;
  Real rolling_n;
  Real slope_n;
  Real grip_n;
  Real drag_n_per_mps2;
  Real max_gain_mps;  ///< The most that the speed may rise in a step.
  Real max_brake_n;

  Real max_power_w;
  Real max_regen_w;
  Real regen_share;
  Real efficiency;
  Real inverse_efficiency;
  Real auxiliary_w;
  Real motor_k_per_j;         ///< How much a joule of loss warms the motor.
  Real planned_braking_mps2;  ///< How hard the vehicle brakes for a point ahead.
  Real speed_tolerance_mps;   ///< Further than this from a scheduled speed is a miss.

  /// The most that the wheels can get, once the auxiliary load is served.
  [[nodiscard]] Real wheel_power_w(Real share, Real pack_max_w) const {
    return lanes::clamp((pack_max_w - auxiliary_w) * efficiency, Real{}, max_power_w * share);
  }

  /// The vehicle stops before it reverses.
  [[nodiscard]] WheelDemand<Real> request(Real speed_mps, Real target_mps) const {
    const Real one = lanes::all<Real>(1);
    const Real way = (speed_mps == 0.0 ? target_mps : speed_mps) < 0.0 ? -one : one;
    const Real from_mps = speed_mps * way;
    return {way, from_mps, lanes::clamp(target_mps * way, Real{}, from_mps + max_gain_mps)};
  }

  /// The driving force that power and grip allow.
  [[nodiscard]] Real most_force_n(const WheelDemand<Real>& request, Real power_w) const {
    return lanes::min(grip_n, power_w / request.fastest_mean_mps());
  }

  [[nodiscard]] Resistance<Real> resistance(const WheelDemand<Real>& request) const {
    const Real air_n = drag_n_per_mps2 * request.from_mps * request.from_mps;
    const Real climb_n = slope_n * request.way;
    return {air_n, climb_n, rolling_n + air_n + climb_n};
  }

  /// Takes one step. The brakes keep the vehicle from rolling back.
  Motion<Real> move(const WheelDemand<Real>& request, const Resistance<Real>& against, Real most_n,
                    EnergyBalance<Real>& balance) const {
    const Real zero{};
    const auto [way, from_mps, wanted_mps] = request;
    const auto [air_n, climb_n, resistance_n] = against;

    const Real wanted_n = (wanted_mps - from_mps) * n_per_mps + resistance_n;
    const Real least_n = lanes::clamp(resistance_n - max_brake_n, -grip_n, zero);
    const Real force_n = lanes::clamp(wanted_n, least_n, most_n);
    const Real to_mps = lanes::max(wanted_mps + (force_n - wanted_n) * mps_per_n, zero);

    const Real mean_mps = (from_mps + to_mps) * 0.5;
    lanes::accumulate(balance.rolling_j, rolling_n * (mean_mps * dt_s));
    lanes::accumulate(balance.air_j, air_n * (mean_mps * dt_s));
    lanes::accumulate(balance.slope_j, climb_n * (mean_mps * dt_s));
    return {to_mps * way + 0.0, mean_mps * way, mean_mps > 0.0 ? force_n * way : zero};
  }

  /// Shares the wheels' power between motor and brakes, and adds the auxiliary load.
  Flow<Real> convert(Real wheel_w, Real regen_limit_w, Real pack_min_w, Real pack_max_w,
                     EnergyBalance<Real>& balance) const {
    const Real served_w = lanes::min(auxiliary_w, pack_max_w);
    const Real most_regen_w =
        lanes::min(regen_limit_w, (served_w - pack_min_w) * inverse_efficiency);
    const Real shaft_w = lanes::max(lanes::max(wheel_w, wheel_w * regen_share), -most_regen_w);
    const Real electric_w = lanes::max(shaft_w * inverse_efficiency, shaft_w * efficiency);
    lanes::accumulate(balance.brakes_j, (shaft_w - wheel_w) * dt_s);
    lanes::accumulate(balance.drive_loss_j, (electric_w - shaft_w) * dt_s);
    lanes::accumulate(balance.auxiliary_j, served_w * dt_s);
    return {shaft_w, electric_w, served_w};
  }
};

}  // namespace simrun::plant
