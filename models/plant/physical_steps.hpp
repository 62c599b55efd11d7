// One step of the plants that have a circuit battery. Their current changes at every step, so they
// take no shortcuts.
#pragma once

#include "models/plant/ideal_steps.hpp"

namespace simrun::plant {

struct VaryingSteps {
  template <class Real>
  using Plant = plant::Plant<Real>;

  static constexpr bool has_shortcuts = false;
  // A step is a long chain of divisions and roots, which takes four vectors to hide.
  static constexpr std::size_t groups = 4;

  template <class Real>
  static void derive(Plant<Real>& p) {
    p.derive_temperatures();
    p.peaks.include(p.now);
  }
};

/// The ideal motor, or a test bench, on a circuit battery.
struct CircuitSteps : VaryingSteps {
  static constexpr std::size_t values = offsetof(Plant<double>, traction) / sizeof(double);
  static constexpr std::size_t signals = offsetof(Plant<double>, drive_now) / sizeof(double);

  template <class Real>
  static void load(Plant<Real>& p, PowMemo& memo) {
    IdealSteps::load(p, memo);
  }

  template <lanes::Regime, class Real>
  static void integrate(Plant<Real>& p) {
    p.pose.advance(p.now);
    const Real wanted_a = p.now.current_a + p.circuit.bench_a;
    p.circuit.bench_a += p.circuit.bench_a_per_tick;
    p.battery_body.load(
        p.circuit.draw(wanted_a, p.circuit.supply(p.now.soc_percent), p.now, p.circuit_now));
    p.motor_body.integrate();
    p.battery_body.integrate();
  }
};

/// A vehicle with mass: the pack says what it can give, and the drivetrain takes its part.
struct DrivenSteps : VaryingSteps {
  static constexpr std::size_t values = sizeof(Plant<double>) / sizeof(double);
  static constexpr std::size_t signals = offsetof(Plant<double>, demand) / sizeof(double);

  template <class Real>
  static void load(Plant<Real>& p, PowMemo& /*memo*/) {
    // A ramp's rpm is that of the step's middle; the target is for its end.
    const Real rpm = p.demand.rpm + p.demand.rpm_per_tick * 0.5;
    p.demand.rpm += p.demand.rpm_per_tick;
    p.drive_now.target_speed_mps =
        lanes::clamp(rpm, -p.rotor.max_rpm, p.rotor.max_rpm) * p.mps_per_rpm;
    p.drive_now.incline_percent = p.traction.incline_percent;
    p.load_ambient();
  }

  template <lanes::Regime, class Real>
  static void integrate(Plant<Real>& p) {
    Traction<Real>& traction = p.traction;
    const Supply<Real> supply = p.circuit.supply(p.now.soc_percent);
    const Real share = traction.power_share(p.now.motor_temp_c, p.now.battery_temp_c);
    const Motion<Real> motion =
        traction.move(p.now.speed_mps, p.drive_now.target_speed_mps, p.now.distance_m,
                      traction.wheel_power_w(share, supply.max_w()));
    traction.tracking.include(p.drive_now.target_speed_mps, motion.end_mps);
    p.now.speed_mps = motion.end_mps;
    p.now.motor_rpm = motion.end_mps * traction.rpm_per_mps;
    p.drive_now.wheel_force_n = motion.force_n;
    p.drive_now.power_limit_percent = share * 100.0;

    p.pose.load(motion.mean_mps, p.demand.yaw_rate_rad_s);
    p.pose.advance(p.now);

    const Flow<Real> flow =
        traction.convert(motion.force_n * motion.mean_mps, share, supply.min_w(), supply.max_w());
    p.motor_body.load(flow.heat_w);
    p.battery_body.load(
        p.circuit.draw(supply.current_a(flow.pack_w), supply, p.now, p.circuit_now));
    p.motor_body.integrate();
    p.battery_body.integrate();
  }
};

}  // namespace simrun::plant
