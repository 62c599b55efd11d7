// One step of the plants that have a circuit battery. Their current changes at every step, so they
// are never steady.
#pragma once

#include "models/physics/ideal_steps.hpp"

namespace simrun::plant {

struct VaryingSteps {
  template <class Real>
  using Plant = plant::Plant<Real>;

  static constexpr bool has_shortcuts = false;
  static constexpr bool fits_in_registers = false;
  // A step is a long chain of divisions and roots, which takes four vectors to hide.
  static constexpr std::size_t groups = 4;

  template <class Real>
  struct Scratch {
    Supply<Real> supply;
    Real share;  ///< of the motor's power, after derating
    Real wheel_limit_w;
    Request<Real> request;
    Real most_n;
    Motion<Real> motion;
    Real current_a;
  };

  template <class Real>
  static void draw_and_heat(Plant<Real>& p, Scratch<Real>& s) {
    p.battery_body.load(p.circuit.draw(s.current_a, s.supply, p.now, p.circuit_now));
    p.motor_body.integrate();
    p.battery_body.integrate();
  }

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
  static bool is_cruising(const Plant<Real>& /*p*/) {
    return false;
  }

  template <lanes::Regime R, class Real>
  static void load(Plant<Real>& p, PowMemo& memo) {
    IdealSteps::load<R>(p, memo);
  }

  template <lanes::Regime, class Real>
  static void integrate(auto run) {
    run([](Plant<Real>& p, Scratch<Real>& s) {
      p.pose.advance(p.now);
      s.supply = p.circuit.supply(p.now.soc_percent);
      s.current_a = p.now.current_a + p.circuit.bench_a;
      p.circuit.bench_a += p.circuit.bench_a_per_tick;
    });
    run([](Plant<Real>& p, Scratch<Real>& s) { draw_and_heat(p, s); });
  }
};

/// A vehicle with mass: the pack says what it can give, and the drivetrain takes its part.
struct DrivenSteps : VaryingSteps {
  static constexpr std::size_t values = sizeof(Plant<double>) / sizeof(double);
  static constexpr std::size_t signals = offsetof(Plant<double>, demand) / sizeof(double);

  /// Straight on, with no place to brake for, and on the slope and in the air of the last step.
  template <class Real>
  static bool is_cruising(const Plant<Real>& p) {
    return !lanes::differ(p.demand.yaw_rate_rad_s, Real{}) && !p.traction.curve.is_set() &&
           lanes::have_same_bits(p.drive_now.incline_percent, p.traction.incline_percent) &&
           lanes::have_same_bits(p.now.ambient_temp_c, p.demand.ambient_temp_c);
  }

  template <lanes::Regime R, class Real>
  static void load(Plant<Real>& p, PowMemo& /*memo*/) {
    // A ramp's rpm is that of the step's middle; the target is for its end.
    const Real rpm = p.demand.rpm + p.demand.rpm_per_tick * 0.5;
    p.demand.rpm += p.demand.rpm_per_tick;
    p.drive_now.target_speed_mps =
        lanes::clamp(rpm, -p.rotor.max_rpm, p.rotor.max_rpm) * p.mps_per_rpm;
    p.traction.tracking.clamped_mps =
        lanes::abs(rpm * p.mps_per_rpm - p.drive_now.target_speed_mps);
    if constexpr (R == lanes::Regime::Cruising) return;
    p.drive_now.incline_percent = p.traction.incline_percent;
    p.load_ambient();
  }

  template <lanes::Regime R, class Real>
  static void integrate(auto run) {
    run([](Plant<Real>& p, Scratch<Real>& s) {
      s.supply = p.circuit.supply(p.now.soc_percent);
      s.share = p.traction.power_share(p.now.motor_temp_c, p.now.battery_temp_c);
      s.wheel_limit_w = p.traction.wheel_power_w(s.share, s.supply.max_w());
      p.drive_now.power_limit_percent = s.share * 100.0;
    });
    run([](Plant<Real>& p, Scratch<Real>& s) {
      s.request = p.traction.request(p.now.speed_mps, p.drive_now.target_speed_mps);
      if constexpr (R != lanes::Regime::Cruising) {
        p.traction.curve.limit(s.request, p.now.distance_m);
      }
      s.most_n = p.traction.most_force_n(s.request, s.wheel_limit_w);
    });
    run([](Plant<Real>& p, Scratch<Real>& s) {
      s.motion = p.traction.move(s.request, s.most_n);
      p.now.speed_mps = s.motion.end_mps;
      p.drive_now.wheel_force_n = s.motion.force_n;
    });
    run([](Plant<Real>& p, Scratch<Real>& s) {
      const Flow<Real> flow = p.traction.convert(s.motion.force_n * s.motion.mean_mps, s.share,
                                                 s.supply.min_w(), s.supply.max_w());
      p.motor_body.load(flow.heat_w);
      s.current_a = s.supply.current_a(flow.pack_w);
    });
    // Work that does not need the current, while its root and quotient are under way.
    run([](Plant<Real>& p, Scratch<Real>& s) {
      p.now.motor_rpm = s.motion.end_mps * p.traction.rpm_per_mps;
      p.traction.tracking.include(p.drive_now.target_speed_mps, s.motion.end_mps);
      if constexpr (R == lanes::Regime::Cruising) {
        p.pose.load_straight(s.motion.mean_mps);
        p.pose.move(p.now);
      } else {
        p.pose.load(s.motion.mean_mps, p.demand.yaw_rate_rad_s);
        p.pose.advance(p.now);
      }
    });
    run([](Plant<Real>& p, Scratch<Real>& s) { draw_and_heat(p, s); });
  }
};

}  // namespace simrun::plant
