#include "models/sensors/health.hpp"

#include "engine/core/cadence.hpp"
#include "models/control/trajectory/tracker.hpp"
#include "models/physics/protection.hpp"

namespace simrun {
namespace {

struct Finding {
  ComponentState state;
  std::string_view cause;
};

constexpr auto is_better = [](const auto& one, const auto& other) {
  return one.state < other.state;
};

Finding grade(double value, double warning, double error, std::string_view cause) {
  if (value >= error) return {ComponentState::Error, cause};
  return {value >= warning ? ComponentState::Warning : ComponentState::Ok, cause};
}

Finding fatal_if(bool applies, std::string_view cause) {
  return {applies ? ComponentState::Fatal : ComponentState::Ok, cause};
}

ComponentStatus worst_of(std::string_view name, double value,
                         std::initializer_list<Finding> findings) {
  const Finding worst = *std::max_element(findings.begin(), findings.end(), is_better);
  return {name, worst.state, worst.state == ComponentState::Ok ? "ok" : worst.cause, value};
}

}  // namespace

void Health::validate(const Scenario& scenario) {
  const auto& params = scenario.params<HealthParams>();
  const auto in_order = [](std::string_view low_key, double low, std::string_view high_key,
                           double high) {
    if (low <= high) return;
    throw KeyError(fmt::format("health.{}", low_key),
                   fmt::format("is {}, and must not be above {} ({})", low, high_key, high));
  };
  in_order("motor_warning_c", params.motor_warning_c, "motor_error_c", params.motor_error_c);
  in_order("battery_warning_c", params.battery_warning_c, "battery_error_c",
           params.battery_error_c);
  in_order("soc_error_percent", params.soc_error_percent, "soc_warning_percent",
           params.soc_warning_percent);
  in_order("tracking_warning_m", params.tracking_warning_m, "tracking_error_m",
           params.tracking_error_m);
  in_order("missed_nodes_warning", params.missed_nodes_warning, "missed_nodes_error",
           params.missed_nodes_error);
}

void Health::await_report(Port& port) {
  port.wake_at(Cadence{port.params<HealthParams>().rate_hz}.next_after(port.tick()));
}

void Health::wake(Port& port) {
  await_report(port);
  // The tracker's table counts as given whenever the tracker is used.
  if (port.scenario().gives<TrajectoryParams>()) {
    port.publish(TrackingRequest{});
  } else {
    report(0, port);
  }
}

void Health::on(const TrajectoryStatus& status, Port& /*port*/) {
  if (status.state == PlanState::Missed) ++misses_;
  if (status.state == PlanState::Complete) misses_ = 0;
}

void Health::on(const RouteLeg& leg, Port& port) {
  if (!leg.reached && port.tick() != cancel_tick_) ++misses_;
}

void Health::on(const AutoDriveStatus& status, Port& /*port*/) {
  if (status.route_complete) misses_ = 0;
}

void Health::report(double tracking_error_m, Port& port) {
  const auto& limits = port.params<HealthParams>();
  const auto& protection = port.params<ProtectionParams>();
  const Signals<double>& now = port.now();
  // The fault lasts while either part is above its derating temperature.
  const auto holds_fault = [&](double temp_c, double derate_c) {
    return fatal_if(port.vehicle.is_overheated() && temp_c > derate_c, "over-temperature fault");
  };
  const SystemHealth health{
      {larcs::Time::of(port.tick()), "base_link", reports_++},
      {worst_of("motor", now.motor_temp_c,
                {holds_fault(now.motor_temp_c, protection.motor_derate_c),
                 grade(now.motor_temp_c, limits.motor_warning_c, limits.motor_error_c, "hot")}),
       worst_of(
           "battery", now.soc_percent,
           {fatal_if(port.vehicle.is_pack_empty(), "empty"),
            holds_fault(now.battery_temp_c, protection.battery_derate_c),
            grade(-now.soc_percent, -limits.soc_warning_percent, -limits.soc_error_percent,
                  "low charge"),
            grade(now.battery_temp_c, limits.battery_warning_c, limits.battery_error_c, "hot")}),
       worst_of("navigation", tracking_error_m,
                {grade(tracking_error_m, limits.tracking_warning_m, limits.tracking_error_m,
                       "off its plan"),
                 grade(misses_, limits.missed_nodes_warning, limits.missed_nodes_error,
                       "missed nodes")})}};
  port.publish(health);

  const ComponentState worst =
      std::max_element(health.components.begin(), health.components.end(), is_better)->state;
  const auto note = [&](ComponentState state, double& first_s) {
    if (worst >= state && !is_set(first_s)) first_s = to_seconds(port.tick());
  };
  note(ComponentState::Warning, summary_.health_warning_s);
  note(ComponentState::Error, summary_.health_error_s);
}

}  // namespace simrun
