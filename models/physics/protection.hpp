// Limits on temperature: a drivetrain loses power as it nears them, and any vehicle stops at them.
#pragma once

#include "models/physics/drivetrain.hpp"

namespace simrun {

struct ProtectionParams {
  double motor_derate_c = 100;
  double motor_fault_c = 130;
  double battery_derate_c = 50;
  double battery_fault_c = 60;
  double least_power_percent = 20;

  static constexpr TableInfo info{
      "protection", "Derating and the over-temperature fault. A drivetrain always has them.", true,
      true};
  static constexpr auto fields() {
    using Self = ProtectionParams;
    return std::array{
        SIMRUN_FIELD(motor_derate_c, "degC", "Power falls from here; a fault clears below it"),
        SIMRUN_FIELD(motor_fault_c, "degC", "The vehicle stops above this"),
        SIMRUN_FIELD(battery_derate_c, "degC", "Power falls from here; a fault clears below it"),
        SIMRUN_FIELD(battery_fault_c, "degC", "The vehicle stops above this"),
        SIMRUN_FIELD(least_power_percent, "%", "What is left just before a fault").between(0, 100)};
  }
};

class Protection : public Model<Protection> {
 public:
  static constexpr std::string_view name = "protection";
  using Tables = List<ProtectionParams>;
  using Publishes = List<MotorLock>;
  using Writes = List<plant::Derating<double>, ProtectionStatus>;

  struct Summary {
    double derating_from_s = unset;
    double overheated_s = unset;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(derating_from_s, "s", "When a derating temperature was first passed"),
          SIMRUN_FIELD(overheated_s, "s", "When the first over-temperature fault came")};
    }
  };

  static bool used(const Scenario& scenario) {
    return scenario.gives<ProtectionParams>() || Drivetrain::used(scenario);
  }
  static void validate(const Scenario& scenario);
  static void configure(Port& port);
  void start(Port& port) { wake(port); }
  /// New limits are judged after the next step, like any temperature.
  static void react_to_change(Port& port) { port.wake_in(1); }
  void wake(Port& port);
  [[nodiscard]] Summary summary(const Port& /*port*/) const { return summary_; }

 private:
  Summary summary_;
};

}  // namespace simrun
