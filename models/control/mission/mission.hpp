// Visits a fleet's stations, one route of the autopilot for each.
// docs/reference/motion.md has the states.
#pragma once

#include <optional>

#include "models/control/locks.hpp"
#include "models/control/mission/stops.hpp"
#include "models/messages/mission.hpp"
#include "models/messages/route.hpp"
#include "models/physics/vehicle.hpp"
#include "models/world/local_frame.hpp"

namespace simrun {

struct MissionParams {
  bool dispatcher = true;
  double dwell_s = 10;
  double status_every_s = 1;
  bool use_environment_tuning = false;

  static constexpr TableInfo info{"mission", "Fleet missions, driven at `autopilot.cruise_rpm`.",
                                  true, true};
  static constexpr auto fields() {
    using Self = MissionParams;
    return std::array{
        SIMRUN_FIELD(dispatcher, "", "Send the remaining stops after each dwell"),
        SIMRUN_FIELD(dwell_s, "s", "Time spent at a stop").between(0, max_time_s),
        SIMRUN_FIELD(status_every_s, "s", "Time between MissionStatus").between(dt_s, max_time_s),
        SIMRUN_FIELD(use_environment_tuning, "", "Obey regions' speeds, and slow down on slopes")};
  }
};

class Mission : public Model<Mission> {
 public:
  static constexpr std::string_view name = "mission";
  using Tables = List<MissionParams>;
  using Receives = List<MissionCommand, Obstacle, LinkOutage, RouteEnded, MotorSequence, MotorRamp,
                        Drive, MotorSpeed, MotorHandover, MotorLock>;
  using Publishes =
      List<MissionStatus, MissionError, MissionCommand, AutoDriveCommand, RouteCancel, MotorLimit>;
  using Writes = List<FirstStation>;

  struct Summary {
    double mission_time_s = unset;
    double stops_reached = 0;
    double mission_blocked_s = 0;
    double mission_error_s = unset;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(mission_time_s, "s", "From the last mission's start to its last stop"),
          SIMRUN_FIELD(stops_reached, "", "Over all missions"),
          SIMRUN_FIELD(mission_blocked_s, "s", "Time spent in OBSTACLE").total(),
          SIMRUN_FIELD(mission_error_s, "s", "When the state first became ERROR")};
    }
  };

  static bool used(const Scenario& scenario);
  static void review_scenario(const Scenario& scenario, Draft& draft);
  void start(Port& port) { wake(port); }
  void react_to_change(Port& port) const { set_alarms(port); }
  void wake(Port& port);
  void on(const Paged<MissionCommand>& command, Port& port);
  void on(const Obstacle& obstacle, Port& port);
  void on(const LinkOutage& outage, Port& port);
  void on(const RouteEnded& ended, Port& port);
  void on(const Paged<MotorSequence>& /*sequence*/, Port& port) { yield_stop(port); }
  void on(const MotorRamp& /*ramp*/, Port& port) { yield_stop(port); }
  void on(const Drive& /*drive*/, Port& port) { yield_stop(port); }
  void on(const MotorSpeed& /*speed*/, Port& port) { yield_stop(port); }
  void on(const MotorHandover& handover, Port& port);
  void on(const MotorLock& lock, Port& port);
  [[nodiscard]] Summary summary(const Port& port) const;

 private:
  [[nodiscard]] bool is_under_way() const;
  [[nodiscard]] Tick dwell_end(const Port& port) const;
  [[nodiscard]] Tick status_due(const Port& port) const;
  [[nodiscard]] double range_m(const Port& port) const;
  [[nodiscard]] double altitude_m(const Port& port) const;
  void obey(const Paged<MissionCommand>& command, Port& port);
  void depart(Port& port);
  void move_on(Port& port);
  void arrive(Port& port);
  void yield_stop(Port& port);
  void break_off(std::string_view reason, Port& port);
  void fail(std::string_view reason, Port& port);
  void cancel(MissionState state, Port& port);
  void enter(MissionState state, Port& port);
  void follow_faults(Port& port);
  void follow_obstacle(Port& port);
  void follow_link(Port& port);
  void end_dwell(Port& port);
  void report(Port& port);
  void set_alarms(Port& port) const;

  MissionState state_ = MissionState::Idle;
  Tick state_tick_ = 0;
  Stops stops_;
  LocalPoint target_;
  double target_altitude_m_ = 0;
  double leg_m_ = 0;
  double altitude_m_ =
      unset;  // Where the vehicle last set off or stopped; unset means the origin's.
  Locks locks_;
  Text<64> why_lost_;  // Why the previous commander lost the motor.
  Tick begin_tick_ = 0;
  Tick next_dispatch_tick_ = 0;
  Tick blocked_until_ = 0;
  Tick link_down_until_ = 0;
  bool is_blocked_ = false;
  bool is_link_up_ = true;
  bool has_fault_ = false;
  std::optional<Tick> status_tick_;
  Stops before_outage_;  // The stops as they were when the first was reached during an outage.
  std::size_t unheard_stops_ = 0;  // How many stops were reached while the link was down.
  Tick blocked_ticks_ = 0;
  Summary summary_;
};

}  // namespace simrun
