#include "models/physics/protection.hpp"

namespace simrun {

void Protection::validate(const Scenario& scenario) {
  const auto& params = scenario.params<ProtectionParams>();
  if (params.motor_derate_c >= params.motor_fault_c) {
    throw KeyError("protection.motor_derate_c",
                   fmt::format("must be below motor_fault_c ({})", params.motor_fault_c));
  }
  if (params.battery_derate_c >= params.battery_fault_c) {
    throw KeyError("protection.battery_derate_c",
                   fmt::format("must be below battery_fault_c ({})", params.battery_fault_c));
  }
}

void Protection::configure(Port& port) {
  const auto& params = port.params<ProtectionParams>();
  const double least_share = params.least_power_percent / 100;
  const auto between = [&](double derate_c, double fault_c) {
    return plant::Derating<double>::Slope{derate_c, (1 - least_share) / (fault_c - derate_c)};
  };
  port.edit(port.constants().derating) = {between(params.motor_derate_c, params.motor_fault_c),
                                          between(params.battery_derate_c, params.battery_fault_c),
                                          least_share};
}

void Protection::wake(Port& port) {
  const auto& params = port.params<ProtectionParams>();
  const double& motor_c = port.now().motor_temp_c;
  const double& battery_c = port.now().battery_temp_c;
  const bool is_warm = motor_c > params.motor_derate_c || battery_c > params.battery_derate_c;
  const bool is_hot = motor_c > params.motor_fault_c || battery_c > params.battery_fault_c;
  const auto say = [&](Severity severity, std::string_view what) {
    port.log(severity, "{}: motor {:.1f} degC, pack {:.1f} degC", what, motor_c, battery_c);
  };
  if (is_warm && !is_set(summary_.derating_from_s)) {
    summary_.derating_from_s = to_seconds(port.tick());
    const bool derates = port.vehicle.dynamics.has_mass && params.least_power_percent < 100;
    say(Severity::Warn, derates ? "power is derated" : "running hot");
  }
  bool& is_overheated = port.edit(port.vehicle.protection).is_overheated;
  if (is_overheated ? !is_warm : is_hot) {
    is_overheated = is_hot;
    if (!is_set(summary_.overheated_s)) summary_.overheated_s = to_seconds(port.tick());
    say(is_hot ? Severity::Error : Severity::Info,
        is_hot ? "over-temperature fault; the motor stops" : "cool enough for new commands");
    port.publish(MotorLock{is_hot});
  }

  const auto watch = [&](const double& temp_c, double derate_c, double fault_c) {
    if (!is_overheated) {
      port.wake_outside(temp_c, -infinity, is_set(summary_.derating_from_s) ? fault_c : derate_c);
    } else if (temp_c > derate_c) {
      port.wake_outside(temp_c, std::nextafter(derate_c, infinity), infinity);
    }
  };
  watch(motor_c, params.motor_derate_c, params.motor_fault_c);
  watch(battery_c, params.battery_derate_c, params.battery_fault_c);
}

}  // namespace simrun
