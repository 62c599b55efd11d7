// An optional part: a charger on the pack's terminals. It gives all the current and power that it
// has, unless that would take the pack past its limits or past the charger's voltage. Constant
// current, constant power and constant voltage all follow from that. The vehicle's loads hang on
// the same terminals, so the pack gets what they leave.
#pragma once

#include "models/physics/step.hpp"

namespace simrun::plant {

struct Charging {
  /// All are 0 while the charger is off.
  template <class Real>
  struct Constants {
    Real max_a;
    Real max_w;
    Real max_v;
    Real max_into_pack_a;  ///< This is 0 while the charger may only feed the loads.
    Real loss_per_w;       ///< What the charger loses for each watt that it gives.
    Real pack_k_per_j;     ///< How much a joule of that loss warms the pack.
  };

  template <class Real>
  struct State {
    Real charged_j;
    Real loss_j;
    Real taper_a;  ///< The current that the pack would take at `max_v`.
  };

  template <class Real>
  static bool is_active(const Constants<Real>& constants, const State<Real>& /*state*/) {
    return lanes::differ(constants.max_w, Real{});
  }

  /// The load is a power. Its current is taken at the last step's voltage, which saves a root.
  template <class Real>
  static void act(AfterPower /*point*/, const Constants<Real>& constants, State<Real>& state,
                  auto& plant, Step<Real>& step) {
    const Supply<Real>& supply = step.supply;
    const Real load_w = step.pack_w;
    const Real voltage_v = supply.voltage_v(load_w / plant.now.voltage_v - constants.max_a);
    const Real most_w = lanes::min(constants.max_a * voltage_v, constants.max_w);
    const Real least_a = least_current_a(constants, state, plant, supply);
    step.pack_w =
        lanes::min(lanes::max(load_w - most_w, least_a * supply.voltage_v(least_a)), load_w);
    account(load_w - step.pack_w, constants, state, plant);
  }

  /// The load is a current.
  template <class Real>
  static void act(BeforeDraw /*point*/, const Constants<Real>& constants, State<Real>& state,
                  auto& plant, Step<Real>& step) {
    const Supply<Real>& supply = step.supply;
    const Real load_a = lanes::min(supply.max_a, step.current_a);
    Supply<Real> loaded = supply;
    loaded.emf_v = supply.voltage_v(load_a);
    const Real most_a = lanes::min(0.0 - loaded.current_a(-constants.max_w), constants.max_a);
    const Real least_a = least_current_a(constants, state, plant, supply);
    const Real pack_a = lanes::min(lanes::max(load_a - most_a, least_a), load_a);
    step.current_a = constants.max_w > 0.0 ? pack_a : step.current_a;
    account((load_a - pack_a) * supply.voltage_v(pack_a), constants, state, plant);
  }

 private:
  /// The pack's current at the most charge that it may take. Like any, it is positive outwards.
  template <class Real>
  static Real least_current_a(const Constants<Real>& constants, State<Real>& state,
                              const auto& plant, const Supply<Real>& supply) {
    const Real taper_a = (constants.max_v - supply.emf_v) * plant.constants.circuit.step_siemens;
    state.taper_a = constants.max_w > 0.0 ? taper_a : state.taper_a;
    return lanes::max(supply.min_a, 0.0 - lanes::min(taper_a, constants.max_into_pack_a));
  }

  template <class Real>
  static void account(Real given_w, const Constants<Real>& constants, State<Real>& state,
                      auto& plant) {
    const Real given_j = given_w * dt_s;
    const Real loss_j = given_j * constants.loss_per_w;
    state.charged_j += given_j;
    state.loss_j += loss_j;
    plant.battery_body.excess_k += loss_j * constants.pack_k_per_j;
  }
};

}  // namespace simrun::plant
