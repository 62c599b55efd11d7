// One step of the default plant, in its fixed order: motor, kinematics, battery, thermal.
#pragma once

#include <cstddef>

#include "engine/kernel/loop.hpp"
#include "models/physics/plant.hpp"

namespace simrun::plant {

inline constexpr std::size_t first_constant = offsetof(Plant<double>, constants) / sizeof(double);

constexpr bool is_position(std::size_t value) {
  const std::size_t offset = value * sizeof(double);
  return offset == offsetof(Signals<double>, x_m) || offset == offsetof(Signals<double>, y_m);
}

using lanes::steady;
using lanes::Traits;
using lanes::turning;

/// The ideal motor, which turns at once at whatever speed it is asked for. It leaves what follows
/// from that speed in the plant, where it stays while the speed is steady.
struct IdealMotor {
  template <class Real>
  struct Held {};

  template <class Real>
  static void begin(auto& /*run*/) {}
  static constexpr bool is_deferred(std::size_t /*value*/) { return false; }
  static void catch_up(auto& /*plant*/, const auto& /*held*/, Tick /*ticks*/) {}

  template <class Real>
  static Traits prepare(Plant<Real>& p, PowMemo& memo) {
    p.enter_air();
    const Traits turns = p.constants.demand.may_turn() ? turning : 0;
    if (!p.rotor.is_steady(p.constants.demand)) return turns;
    follow_rotor(p, memo);
    steer(p);
    return p.pose.is_straight() ? steady : steady | turning;
  }

  /// One step of the motor and of the pose.
  template <class Real>
  static void drive(Plant<Real>& p, auto group, PowMemo& memo) {
    if (!group.is(steady)) {
      follow_rotor(p, memo);
      if (group.is(turning)) steer(p);
    }
    p.pose.move(p.now);
    if (group.is(turning)) p.pose.turn_if_any(p.now);
  }

 private:
  template <class Real>
  static void follow_rotor(Plant<Real>& p, PowMemo& memo) {
    const Constants<Real>& constants = p.constants;
    p.now.motor_rpm = p.rotor.turn(constants.demand);
    p.now.speed_mps = p.now.motor_rpm * constants.chassis.mps_per_rpm;
    p.pose.load_straight(p.now.speed_mps);
    p.motor_body.ideal_gain_k =
        p.motor_body.gain_k(constants.thermal.motor.heating_per_rpm * lanes::abs(p.now.motor_rpm));
    p.battery_body.ideal_gain_k = p.battery_body.gain_k(constants.thermal.battery.heating_per_rpm *
                                                        lanes::abs(p.now.motor_rpm));
    p.now.current_a = constants.power_law.current_a(p.now.motor_rpm, memo);
  }

  template <class Real>
  static void steer(Plant<Real>& p) {
    p.pose.load_turn(p.constants.chassis, p.now.speed_mps, p.constants.demand.yaw_rate_rad_s);
  }
};

struct IdealSteps : IdealMotor {
  template <class Real>
  using Plant = plant::Plant<Real>;
  template <class Real>
  struct Scratch {};

  // More than two groups spill out of the registers, which costs more than it gains except on
  // AVX-512.
  static constexpr std::size_t groups = 2;
  static constexpr std::size_t signals = sizeof(Signals<double>) / sizeof(double);
  static constexpr std::size_t state_end = offsetof(Plant<double>, circuit) / sizeof(double);
  static constexpr std::size_t constants_end =
      first_constant + offsetof(Constants<double>, circuit) / sizeof(double);

  template <class Real>
  static lanes::Plan prepare(Plant<Real>& p, Held<Real>& /*held*/, bool /*may_hold*/,
                             PowMemo& memo) {
    return {IdealMotor::prepare(p, memo), never};
  }

  template <class Real>
  static bool step(auto& run, PowMemo& memo) {
    run([&](Plant<Real>& p, auto& /*scratch*/, auto group) { drive(p, group, memo); });
    run([](Plant<Real>& p, auto& /*scratch*/, auto /*group*/) {
      integrate(p);
      derive(p);
    });
    return true;
  }

  // The rest is what steady_stretch.hpp asks for.

  static constexpr bool is_monotonic_when_steady = true;

  /// At a steady rpm every signal is monotonic, except the position on a curve.
  static constexpr bool is_monotonic(std::size_t value, bool turns) {
    return value < signals && !(turns && is_position(value));
  }

  template <class Real>
  static void move(Plant<Real>& p, auto... ticks) {
    p.pose.move(p.now, ticks...);
  }

  template <class Real>
  static void turn(Plant<Real>& p) {
    p.pose.turn(p.now);
  }

  template <class Real>
  static void integrate(Plant<Real>& p) {
    p.constants.power_law.integrate(p.now);
    p.motor_body.integrate(p.constants.thermal.motor, p.motor_body.ideal_gain_k);
    p.battery_body.integrate(p.constants.thermal.battery, p.battery_body.ideal_gain_k);
  }

  template <class Real>
  static void derive(Plant<Real>& p) {
    p.constants.power_law.derive(p.now);
    p.derive_motor();
    p.derive_battery();
  }
};

}  // namespace simrun::plant
