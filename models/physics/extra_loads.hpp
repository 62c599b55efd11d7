// Gives extra loads their own line in a drivetrain's energy balance, in scenarios that have them.
#pragma once

#include "models/physics/drivetrain.hpp"

namespace simrun {

struct ExtraLoads : Model<ExtraLoads> {
  static constexpr std::string_view name = "extra_loads";

  struct Summary {
    double extra_load_j;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(extra_load_j, "J", "Taken by ExtraLoad and PackLoad")};
    }
  };

  static bool used(const Scenario& scenario) {
    return Drivetrain::used(scenario) &&
           (scenario.may_send<ExtraLoad>() || scenario.may_send<PackLoad>());
  }

  static double energy_j(const Vehicle& vehicle) {
    return vehicle.loads.split(vehicle.plant.balance.auxiliary_j).extra_j +
           plant::state_of<plant::BenchLoad>(vehicle.plant).energy_j;
  }
  static Summary summary(const Port& port) { return {energy_j(port.vehicle)}; }
};

}  // namespace simrun
