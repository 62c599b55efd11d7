// The pack: its parameters, replies and summary, and the power-law model. The circuit is in
// cell.hpp.
#pragma once

#include "models/messages/telemetry.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

enum class BatteryModel : std::uint8_t { PowerLaw, Circuit };
constexpr auto enum_names(BatteryModel) { return name_list("power_law", "circuit"); }

struct BatteryParams {
  BatteryModel model = BatteryModel::PowerLaw;
  double idle_current_a = 0.1;
  double current_coefficient = 1.863e-4;
  double current_exponent = 1.6;
  double resistance_ohm = 0.5;
  double max_voltage_v = 12.6;
  double min_voltage_v = 10.5;
  double initial_soc_percent = 100;
  bool stop_when_empty = false;
  std::uint16_t cells_in_series = 1;
  std::uint16_t cells_in_parallel = 1;

  static constexpr TableInfo info{"battery", "The pack."};
  static constexpr auto fields() {
    using Self = BatteryParams;
    return std::array{
        SIMRUN_FIELD(model, "", "Which equations; a circuit is made of `[cell]`s").structural(),
        SIMRUN_FIELD(idle_current_a, "A",
                     "Always flows, unless a drivetrain or a bench is the load")
            .at_least(0),
        SIMRUN_FIELD(current_coefficient, "A", "k in I = idle + k rpm^p").at_least(0),
        SIMRUN_FIELD(current_exponent, "", "p in I = idle + k rpm^p").positive(),
        SIMRUN_FIELD(resistance_ohm, "ohm", "Power law: R in dV/dt = -I R").at_least(0),
        SIMRUN_FIELD(max_voltage_v, "V", "Power law: when full").positive(),
        SIMRUN_FIELD(min_voltage_v, "V", "Power law: when empty").at_least(0),
        SIMRUN_FIELD(initial_soc_percent, "%", "State of charge at the start")
            .between(0, 100)
            .initial(),
        SIMRUN_FIELD(stop_when_empty, "",
                     "An empty pack stops the motor for good; an empty circuit always does"),
        SIMRUN_FIELD(cells_in_series, "", "Circuit: multiplies the voltage").at_least(1),
        SIMRUN_FIELD(cells_in_parallel, "", "Circuit: multiplies the capacity").at_least(1)};
  }
};

/// Whether the pack is made of cells: `battery.model` is circuit, or `[pack]` is given.
bool has_circuit(const Scenario& scenario);

class Battery : public Model<Battery> {
 public:
  static constexpr std::string_view name = "battery";
  using Tables = List<BatteryParams>;
  using Receives = List<PowerRequest>;
  using Publishes = List<PowerData, MotorLock>;
  using Writes = List<plant::PowerLaw<double>, PowerLawStatus>;

  struct Summary {
    double energy_j;
    double final_soc_percent;
    double min_voltage_v;
    double max_current_a;
    double battery_empty_s;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(energy_j, "J", "Taken from the pack"),
                        SIMRUN_FIELD(final_soc_percent, "%", "State of charge at the end"),
                        SIMRUN_FIELD(min_voltage_v, "V", "Lowest pack voltage"),
                        SIMRUN_FIELD(max_current_a, "A", "Highest pack current"),
                        SIMRUN_FIELD(battery_empty_s, "s", "When the pack emptied, if it did")};
    }
  };

  static void validate(const Scenario& scenario);
  static void review_scenario(const Scenario& scenario, Draft& draft);
  static void configure(Port& port);
  void start(Port& port);
  void react_to_change(Port& port);
  void wake(Port& port);
  static void on(const PowerRequest& request, Port& port);
  static Summary summary(const Port& port);

 private:
  bool has_locked_motor_ = false;
};

}  // namespace simrun
