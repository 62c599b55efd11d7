// Gives the drivetrain's optional terms their own lines in its energy balance, in scenarios that
// have any of them.
#pragma once

#include "models/physics/drivetrain.hpp"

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

  /// It is enough that a key is given, even as 0, so all cases of a sweep have the same summary.
  static bool used(const Scenario& scenario) {
    const auto& params = scenario.params<DrivetrainParams>();
    return Drivetrain::used(scenario) &&
           (is_set(params.road_load_b_n_per_mps) || is_set(params.skid_resistance) ||
            is_set(params.copper_loss_w_per_n2) || is_set(params.heating_w_per_k) ||
            is_set(params.cooling_w_per_k));
  }

  static Summary of(const Vehicle& vehicle) {
    const auto& effort = plant::state_of<plant::MotorEffort>(vehicle.plant);
    return {plant::state_of<plant::LinearDrag>(vehicle.plant).work_j, effort.skid_j,
            effort.copper_j, vehicle.loads.split(vehicle.plant.balance.auxiliary_j).climate_j};
  }
  static Summary summary(const Port& port) { return of(port.vehicle); }
};

}  // namespace simrun
