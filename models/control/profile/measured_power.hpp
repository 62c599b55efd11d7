// How far the pack's power was from a profile's column of measured power.
#pragma once

#include "models/control/profile/profile.hpp"

namespace simrun {

struct MeasuredPower : Model<MeasuredPower> {
  static constexpr std::string_view name = "measured_power";

  struct Summary {
    double measured_energy_j;
    double energy_error_percent;
    double rms_power_error_w;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(measured_energy_j, "J", "Of profile.measured_power, as far as it was run"),
          SIMRUN_FIELD(energy_error_percent, "%", "Positive if the run took more than that"),
          SIMRUN_FIELD(rms_power_error_w, "W", "Between the pack's power and the measured one")};
    }
  };

  static bool used(const Scenario& scenario) {
    return Profile::used(scenario) && !scenario.params<ProfileParams>().measured_power.empty();
  }

  static Summary summary(const Port& port) {
    const auto& sums = plant::state_of<plant::PowerComparison>(port.vehicle.plant);
    const double measured_j = sums.measured_sum_w * dt_s;
    // The error of a trip's first part must not pass for that of a trip which could not be driven.
    if (sums.ticks == 0 || port.vehicle.schedule.lost_tick < port.vehicle.schedule.end_tick) {
      return {measured_j, unset, unset};
    }
    return {measured_j,
            measured_j != 0 ? 100 * sums.error_sum_w / std::abs(sums.measured_sum_w) : unset,
            std::sqrt(sums.square_sum_w2 / sums.ticks)};
  }
};

}  // namespace simrun
