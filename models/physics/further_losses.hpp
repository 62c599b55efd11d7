// Gives the drivetrain's optional terms their own lines in its energy balance, in scenarios that
// have any of them.
#pragma once

#include "engine/scenario/program.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/given_keys.hpp"

namespace simrun {

struct FurtherLosses : Model<FurtherLosses> {
  static constexpr std::string_view name = "further_losses";

  struct Summary {
    double linear_drag_j;
    double skid_j;
    double copper_loss_j;
    double climate_j;

    [[nodiscard]] double total_j() const {
      return linear_drag_j + skid_j + copper_loss_j + climate_j;
    }

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(linear_drag_j, "J", "Work against road_load_b_n_per_mps"),
                        SIMRUN_FIELD(skid_j, "J", "Work of skidding through turns"),
                        SIMRUN_FIELD(copper_loss_j, "J", "Lost in force squared"),
                        SIMRUN_FIELD(climate_j, "J", "Taken by heating and cooling")};
    }
  };

  struct IsWanted {};

  /// It is enough that a key is given, even as 0, so all cases of a sweep have the same summary.
  static void read_files(FileReading& reading) {
    if (gives_any(reading.draft(), "drivetrain",
                  {"road_load_b_n_per_mps", "skid_resistance", "copper_loss_w_per_n2",
                   "heating_w_per_k", "cooling_w_per_k"})) {
      reading.attach(IsWanted{});
    }
  }
  static bool used(const Scenario& scenario) {
    return Drivetrain::used(scenario) && scenario.attachment<IsWanted>() != nullptr;
  }

  static Summary of(const Vehicle& vehicle) {
    const auto& effort = plant::state_of<plant::MotorEffort>(vehicle.plant);
    return {plant::state_of<plant::LinearDrag>(vehicle.plant).work_j, effort.skid_j,
            effort.copper_j, vehicle.loads.split(vehicle.plant.balance.auxiliary_j).climate_j};
  }
  static Summary summary(const Port& port) { return of(port.vehicle); }
};

}  // namespace simrun
