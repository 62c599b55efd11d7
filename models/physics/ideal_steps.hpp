// One step of the default plant, in its fixed order: motor, kinematics, battery, thermal.
#pragma once

#include <cstddef>

#include "engine/kernel/loop.hpp"
#include "models/physics/plant.hpp"

namespace simrun::plant {

inline constexpr std::size_t first_constant = offsetof(Plant<double>, constants) / sizeof(double);

struct IdealSteps {
  template <class Real>
  using Plant = plant::Plant<Real>;
  template <class Real>
  struct Scratch {};

  static constexpr bool can_be_steady = true;
  static constexpr bool fits_in_registers = true;
  // More than two groups spill out of the registers, which costs more than it gains except on
  // AVX-512.
  static constexpr std::size_t groups = 2;
  static constexpr std::size_t signals = sizeof(Signals<double>) / sizeof(double);
  static constexpr std::size_t state_end = offsetof(Plant<double>, circuit) / sizeof(double);
  static constexpr std::size_t constants_end =
      first_constant + offsetof(Constants<double>, circuit) / sizeof(double);

  template <lanes::Regime, class Real>
  static void load(Plant<Real>& p, PowMemo& memo) {
    const Constants<Real>& constants = p.constants;
    p.now.motor_rpm = p.rotor.turn(constants.demand);
    p.now.speed_mps = p.now.motor_rpm * constants.chassis.mps_per_rpm;
    p.pose.load(constants.chassis, p.now.speed_mps, constants.demand.yaw_rate_rad_s);
    p.now.current_a = constants.power_law.current_a(p.now.motor_rpm, memo);
    p.enter_air();
    p.motor_body.heat(constants.thermal.motor.heating_per_rpm * lanes::abs(p.now.motor_rpm));
    p.battery_body.heat(constants.thermal.battery.heating_per_rpm * lanes::abs(p.now.motor_rpm));
  }

  template <lanes::Regime R, class Real>
  static void integrate(auto run, lanes::PartSet /*parts*/) {
    run([](Plant<Real>& p, Scratch<Real>& /*none*/) {
      if constexpr (R == lanes::Regime::Varying) {
        p.pose.advance(p.now);
      } else if constexpr (R != lanes::Regime::StraightDeferred) {
        p.pose.move(p.now);
        if constexpr (R == lanes::Regime::Steady) p.pose.turn(p.now);
      }
      p.constants.power_law.integrate(p.now);
      p.integrate_bodies();
    });
  }

  template <class Real>
  static void move_at_once(Plant<Real>& p, Tick ticks) {
    p.pose.move(p.now, ticks);
  }

  template <class Real>
  static void derive(Plant<Real>& p) {
    p.constants.power_law.derive(p.now);
    p.derive_temperatures();
    p.peaks.include(p.now);
  }

  template <class Real>
  static bool is_steady(const Plant<Real>& p) {
    return p.rotor.is_steady(p.constants.demand);
  }

  template <class Real>
  static bool is_straight(const Plant<Real>& p) {
    return p.pose.is_straight();
  }

  /// At a steady rpm every signal is monotonic, except the position on a curve.
  static constexpr bool is_monotonic(lanes::Regime regime, std::size_t value) {
    const std::size_t offset = value * sizeof(double);
    const bool is_position =
        offset == offsetof(Signals<double>, x_m) || offset == offsetof(Signals<double>, y_m);
    return value < signals && (regime == lanes::Regime::Straight || !is_position);
  }
};

}  // namespace simrun::plant
