// Judges motor, battery and navigation against thresholds. It only reports, and stops nothing.
#pragma once

#include "models/messages/health.hpp"
#include "models/messages/route.hpp"
#include "models/messages/trajectory.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct HealthParams {
  double rate_hz = 1;
  double motor_warning_c = 80;
  double motor_error_c = 100;
  double battery_warning_c = 45;
  double battery_error_c = 55;
  double soc_warning_percent = 20;
  double soc_error_percent = 10;
  double tracking_warning_m = 0.1;
  double tracking_error_m = 0.5;
  std::uint32_t missed_nodes_warning = 1;
  std::uint32_t missed_nodes_error = 3;

  static constexpr TableInfo info{.name = "health",
                                  .meaning = "SystemHealth reports, and their thresholds.",
                                  .is_optional = true,
                                  .only_reports = true};
  static constexpr auto fields() {
    using Self = HealthParams;
    return std::array{
        SIMRUN_FIELD(rate_hz, "Hz", "Of SystemHealth; 0 for none").between(0, ticks_per_s),
        SIMRUN_FIELD(motor_warning_c, "degC", "A motor this hot is a WARNING"),
        SIMRUN_FIELD(motor_error_c, "degC", "A motor this hot is an ERROR"),
        SIMRUN_FIELD(battery_warning_c, "degC", "A pack this hot is a WARNING"),
        SIMRUN_FIELD(battery_error_c, "degC", "A pack this hot is an ERROR"),
        SIMRUN_FIELD(soc_warning_percent, "%", "A charge this low is a WARNING").between(0, 100),
        SIMRUN_FIELD(soc_error_percent, "%", "A charge this low is an ERROR").between(0, 100),
        SIMRUN_FIELD(tracking_warning_m, "m", "This far off a plan is a WARNING").positive(),
        SIMRUN_FIELD(tracking_error_m, "m", "This far off a plan is an ERROR").positive(),
        SIMRUN_FIELD(missed_nodes_warning, "", "This many misses are a WARNING").at_least(1),
        SIMRUN_FIELD(missed_nodes_error, "", "This many misses are an ERROR").at_least(1)};
  }
};

class Health : public Model<Health> {
 public:
  static constexpr std::string_view name = "health";
  using Tables = List<HealthParams>;
  using Receives = List<TrackingData, TrajectoryStatus, AutoDriveCommand, RouteCancel,
                        MotorHandover, RouteLeg, AutoDriveStatus>;
  using Publishes = List<SystemHealth, TrackingRequest>;

  struct Summary {
    double health_warning_s = unset;
    double health_error_s = unset;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(health_warning_s, "s", "The first report of a WARNING or worse"),
          SIMRUN_FIELD(health_error_s, "s", "The first report of an ERROR or worse")};
    }
  };

  static bool used(const Scenario& scenario) { return scenario.gives<HealthParams>(); }
  static void validate(const Scenario& scenario);
  static void start(Port& port) { await_report(port); }
  static void react_to_change(Port& port) { await_report(port); }
  void wake(Port& port);
  void on(const TrackingData& tracking, Port& port) { report(tracking.worst_error_m, port); }
  void on(const TrajectoryStatus& status, Port& port);
  void on(const Paged<AutoDriveCommand>& /*route*/, Port& port) { cancel_tick_ = port.tick(); }
  void on(const RouteCancel& /*cancel*/, Port& port) { cancel_tick_ = port.tick(); }
  void on(const MotorHandover& /*handover*/, Port& port) { cancel_tick_ = port.tick(); }
  void on(const RouteLeg& leg, Port& port);
  void on(const AutoDriveStatus& status, Port& port);
  [[nodiscard]] Summary summary(const Port& /*port*/) const { return summary_; }

 private:
  static void await_report(Port& port);
  void report(double tracking_error_m, Port& port);

  Summary summary_;
  std::uint64_t reports_ = 0;
  std::uint32_t misses_ = 0;  // The misses since a route or a plan was last completed.
  Tick cancel_tick_ = never;  // A route that is called off at this tick does not count as a miss.
};

}  // namespace simrun
