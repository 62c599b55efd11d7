// The lifecycle state, and the signals that every vehicle has.
#pragma once

#include "models/messages/telemetry.hpp"
#include "models/physics/idle_keys.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct Lifecycle : Model<Lifecycle> {
  static constexpr std::string_view name = "lifecycle";
  using Receives = List<StateRequest>;
  using Publishes = List<StateData>;

  static const Signals<double>& signals(const Vehicle& vehicle) { return vehicle.plant.now; }

  // This model is always used, so it also reviews the keys of those that are not.
  static void review_scenario(const Scenario& scenario, Draft& draft) {
    review_idle_keys(scenario, draft);
  }

  static void start(Port& port) { port.log(Severity::Info, "ready"); }

  static void on(const StateRequest& /*request*/, Port& port) {
    const Vehicle& vehicle = port.vehicle;
    SystemState state = vehicle.speed_mps() == 0 ? SystemState::Ready : SystemState::Stopping;
    if (vehicle.motor.status.is_active) state = SystemState::Executing;
    if (vehicle.is_overheated()) state = SystemState::Fault;
    port.publish(StateData{state});
  }
};

}  // namespace simrun
