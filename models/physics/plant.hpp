// All that changes at every tick, for one vehicle (`double`) or several (a vector).
#pragma once

#include "models/physics/body.hpp"
#include "models/physics/circuit.hpp"
#include "models/physics/pose.hpp"
#include "models/physics/power_law.hpp"
#include "models/physics/rotor.hpp"
#include "models/physics/traction.hpp"

namespace simrun::plant {

template <class Real>
struct Peaks {
  Real min_voltage_v;
  Real max_current_a;
  Real max_motor_temp_c;
  Real max_battery_temp_c;

  void include(const Signals<Real>& now) {
    min_voltage_v = lanes::min(now.voltage_v, min_voltage_v);
    max_current_a = lanes::max(now.current_a, max_current_a);
    max_motor_temp_c = lanes::max(now.motor_temp_c, max_motor_temp_c);
    max_battery_temp_c = lanes::max(now.battery_temp_c, max_battery_temp_c);
  }
};

/// It holds only Reals, with the signals first, so the engine can treat it as an array.
template <class Real>
struct Plant {
  Signals<Real> now;
  CircuitSignals<Real> circuit_now;
  DriveSignals<Real> drive_now;

  Demand<Real> demand;
  Peaks<Real> peaks;
  Rotor<Real> rotor;
  Real mps_per_rpm;
  Pose<Real> pose;
  PowerLawLoad<Real> load;
  LinearPack<Real> pack;
  Body<Real> motor_body;
  Body<Real> battery_body;

  // Last, so that equations which do without them need not copy them.
  Circuit<Real> circuit;
  Traction<Real> traction;

  void load_ambient() {
    const Real rise_k = demand.ambient_temp_c - now.ambient_temp_c;
    now.ambient_temp_c = demand.ambient_temp_c;
    motor_body.excess_k -= rise_k;
    battery_body.excess_k -= rise_k;
  }

  void derive_temperatures() {
    now.motor_temp_c = now.ambient_temp_c + motor_body.excess_k;
    now.battery_temp_c = now.ambient_temp_c + battery_body.excess_k;
  }
};

}  // namespace simrun::plant
