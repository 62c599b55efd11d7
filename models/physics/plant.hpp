// All that is stepped at every tick, for one vehicle (`double`) or several (a vector).
#pragma once

#include <type_traits>

#include "engine/core/type_list.hpp"
#include "models/physics/bench_load.hpp"
#include "models/physics/body.hpp"
#include "models/physics/charging.hpp"
#include "models/physics/circuit.hpp"
#include "models/physics/linear_drag.hpp"
#include "models/physics/lowest_charge.hpp"
#include "models/physics/motor_effort.hpp"
#include "models/physics/pose.hpp"
#include "models/physics/power_law.hpp"
#include "models/physics/power_parts.hpp"
#include "models/physics/rotor.hpp"
#include "models/physics/speed_tracking.hpp"
#include "models/physics/traction.hpp"

namespace simrun::plant {

/// The parts that only some scenarios have, in the order in which they act. See step.hpp.
using OptionalParts = List<SpeedTracking, LinearDrag, MotorEffort, BenchLoad, PowerLoad, Charging,
                           LowestCharge, PowerMeter, PowerComparison>;

/// One member of each type. Unlike std::tuple, it lays them out in order and is plain data.
template <class... Members>
struct Bundle {};

template <class First, class... Others>
struct Bundle<First, Others...> {
  [[no_unique_address]] First first;
  [[no_unique_address]] Bundle<Others...> others;
};

template <class Member>
auto& member_of(auto& bundle) {
  if constexpr (std::is_same_v<Member, decltype(bundle.first)>) {
    return bundle.first;
  } else {
    return member_of<Member>(bundle.others);
  }
}

template <class Real, class Parts>
struct BundlesOf;

template <class Real, class... Parts>
struct BundlesOf<Real, List<Parts...>> {
  using States = Bundle<typename Parts::template State<Real>...>;
  using Constants = Bundle<typename Parts::template Constants<Real>...>;
};

template <class Real>
struct Peaks {
  Real min_voltage_v;
  Real max_current_a;
  Real max_motor_temp_c;
  Real max_battery_temp_c;
};

/// The kernel only reads these. The model that is named beside each is the only one that writes it.
template <class Real>
struct Constants {
  Demand<Real> demand;             ///< Written by Motor.
  Chassis<Real> chassis;           ///< Written by Kinematics.
  PowerLaw<Real> power_law;        ///< Written by Battery.
  ThermalConstants<Real> thermal;  ///< Written by Thermal.
  Air<Real> air;                   ///< Written by Environment.
  // The ideal vehicle ends here.
  Circuit<Real> circuit;       ///< Written by Cell.
  Traction<Real> traction;     ///< Written by Drivetrain.
  Derating<Real> derating;     ///< Written by Protection.
  BrakingCurve<Real> braking;  ///< Written by Motor.
  typename BundlesOf<Real, OptionalParts>::Constants optional;
};

/// A plant holds only Reals, in the order that engine/kernel/job.hpp describes.
template <class Real>
struct Plant {
  Signals<Real> now;
  CircuitSignals<Real> circuit_now;
  DriveSignals<Real> drive_now;
  Peaks<Real> peaks;
  Rotor<Real> rotor;
  Pose<Real> pose;
  Body<Real> motor_body;
  Body<Real> battery_body;
  // The ideal vehicle's state ends here.
  CircuitState<Real> circuit;
  EnergyBalance<Real> balance;
  typename BundlesOf<Real, OptionalParts>::States optional;

  Constants<Real> constants;

  /// The bodies keep their temperatures when the air changes, so this adjusts their excess over
  /// ambient.
  void enter_air() {
    const Real rise_k = constants.air.temp_c - now.ambient_temp_c;
    now.ambient_temp_c = constants.air.temp_c;
    motor_body.excess_k -= rise_k;
    battery_body.excess_k -= rise_k;
  }

  /// These two work out the temperatures from the bodies, and take the signals into their peaks.
  void derive_motor() {
    now.motor_temp_c = now.ambient_temp_c + motor_body.excess_k;
    peaks.max_motor_temp_c = lanes::max(now.motor_temp_c, peaks.max_motor_temp_c);
  }

  void derive_battery() {
    now.battery_temp_c = now.ambient_temp_c + battery_body.excess_k;
    peaks.max_battery_temp_c = lanes::max(now.battery_temp_c, peaks.max_battery_temp_c);
    peaks.min_voltage_v = lanes::min(now.voltage_v, peaks.min_voltage_v);
    peaks.max_current_a = lanes::max(now.current_a, peaks.max_current_a);
  }
};

/// An optional part's state in a plant.
template <class Part>
auto& state_of(auto& plant) {
  return member_of<typename Part::template State<decltype(plant.now.x_m)>>(plant.optional);
}

/// An optional part's constants in a plant.
template <class Part>
const auto& constants_of(const auto& plant) {
  using Real = decltype(plant.now.x_m);
  return member_of<typename Part::template Constants<Real>>(plant.constants.optional);
}

}  // namespace simrun::plant
