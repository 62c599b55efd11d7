// One step of the default plant, in its fixed order: motor, kinematics, battery, thermal.
#pragma once

#include "engine/kernel/loop.hpp"
#include "models/physics/plant.hpp"

namespace simrun::plant {

struct IdealSteps {
  template <class Real>
  using Plant = plant::Plant<Real>;

  static constexpr bool has_shortcuts = true;
  static constexpr bool fits_in_registers = true;
  // More than two spill out of the registers, which costs more than it gains except on AVX-512.
  static constexpr std::size_t groups = 2;
  static constexpr std::size_t values = offsetof(Plant<double>, circuit) / sizeof(double);
  static constexpr std::size_t signals = sizeof(Signals<double>) / sizeof(double);

  template <lanes::Regime, class Real>
  static void load(Plant<Real>& p, PowMemo& memo) {
    p.rotor.load(p.demand, p.now);
    p.now.speed_mps = p.now.motor_rpm * p.mps_per_rpm;
    p.pose.load(p.now.speed_mps, p.demand.yaw_rate_rad_s);
    p.now.current_a = p.load.current_a(p.now.motor_rpm, memo);
    p.load_ambient();
    p.motor_body.load(lanes::abs(p.now.motor_rpm));
    p.battery_body.load(lanes::abs(p.now.motor_rpm));
  }

  template <class Real>
  struct Scratch {};

  template <lanes::Regime R, class Real>
  static void integrate(auto run) {
    run([](Plant<Real>& p, Scratch<Real>& /*none*/) {
      if constexpr (R == lanes::Regime::Varying) {
        p.pose.advance(p.now);
      } else if constexpr (R != lanes::Regime::Gliding) {
        p.pose.move(p.now);
        if constexpr (R == lanes::Regime::Steady) p.pose.turn(p.now);
      }
      p.pack.integrate(p.now);
      p.motor_body.integrate();
      p.battery_body.integrate();
    });
  }

  template <class Real>
  static void glide(Plant<Real>& p, Tick ticks) {
    p.pose.move(p.now, ticks);
  }

  template <class Real>
  static void derive(Plant<Real>& p) {
    p.pack.derive(p.now);
    p.derive_temperatures();
    p.peaks.include(p.now);
  }

  template <class Real>
  static bool is_steady(const Plant<Real>& p) {
    return p.rotor.is_steady(p.demand);
  }

  template <class Real>
  static bool is_plain(const Plant<Real>& p) {
    return p.pose.is_straight();
  }

  /// At a steady rpm every signal is, except the position on a curve.
  static constexpr bool is_monotonic(lanes::Regime regime, std::size_t value) {
    const std::size_t offset = value * sizeof(double);
    const bool is_position =
        offset == offsetof(Signals<double>, x_m) || offset == offsetof(Signals<double>, y_m);
    return value < signals && (regime == lanes::Regime::Plain || !is_position);
  }
};

}  // namespace simrun::plant
