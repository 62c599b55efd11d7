// Motor and pack temperatures. Their equations are in body.hpp.
#pragma once

#include "models/messages/telemetry.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct ThermalParams {
  double motor_heating_per_rpm = 0.005;
  double motor_cooling_per_s = 0.05;
  double battery_heating_per_rpm = 0.002;
  double battery_cooling_per_s = 0.02;

  static constexpr TableInfo info{"thermal", "Two first-order bodies, which start at ambient."};
  static constexpr auto fields() {
    using Self = ThermalParams;
    constexpr auto cooling = "Cooling rate; past one a tick, Euler overshoots and turns unstable";
    return std::array{
        SIMRUN_FIELD(motor_heating_per_rpm, "K/s", "Heating for each rpm").at_least(0),
        SIMRUN_FIELD(motor_cooling_per_s, "1/s", cooling).between(0, ticks_per_s),
        SIMRUN_FIELD(battery_heating_per_rpm, "K/s", "Heating for each rpm").at_least(0),
        SIMRUN_FIELD(battery_cooling_per_s, "1/s", cooling).between(0, ticks_per_s)};
  }
};

struct Thermal : Model<Thermal> {
  static constexpr std::string_view name = "thermal";
  using Tables = List<ThermalParams>;
  using Receives = List<ThermalRequest>;
  using Publishes = List<ThermalData>;
  using Writes = List<plant::ThermalConstants<double>>;

  struct Summary {
    double max_motor_temp_c;
    double max_battery_temp_c;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(max_motor_temp_c, "degC", "Highest motor temperature"),
                        SIMRUN_FIELD(max_battery_temp_c, "degC", "Highest pack temperature")};
    }
  };

  static void review_scenario(const Scenario& scenario, Draft& draft);

  static void configure(Port& port) {
    const auto& params = port.params<ThermalParams>();
    port.edit(port.constants().thermal) = {
        .motor = {1 - params.motor_cooling_per_s * dt_s, params.motor_heating_per_rpm},
        .battery = {1 - params.battery_cooling_per_s * dt_s, params.battery_heating_per_rpm}};
  }

  static void start(Port& port) {
    const auto& plant = port.vehicle.plant;
    for (const double* temp_c :
         {&plant.now.ambient_temp_c, &plant.now.motor_temp_c, &plant.now.battery_temp_c,
          &plant.peaks.max_motor_temp_c, &plant.peaks.max_battery_temp_c}) {
      port.start_at(*temp_c, plant.constants.air.temp_c);
    }
  }

  static void on(const ThermalRequest& /*request*/, Port& port) {
    port.publish(ThermalData{static_cast<float>(port.now().motor_temp_c),
                             static_cast<float>(port.now().battery_temp_c)});
  }

  static Summary summary(const Port& port) {
    const auto& peaks = port.vehicle.plant.peaks;
    return {peaks.max_motor_temp_c, peaks.max_battery_temp_c};
  }
};

}  // namespace simrun
