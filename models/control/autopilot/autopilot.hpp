// Drives a route node by node. It plans a manoeuvre, sleeps until that ends, and plans again.
#pragma once

#include <optional>

#include "models/control/autopilot/inertial_guidance.hpp"
#include "models/control/autopilot/route_progress.hpp"
#include "models/control/locks.hpp"
#include "models/physics/vehicle.hpp"
#include "models/world/routes/known_routes.hpp"

namespace simrun {

struct AutopilotParams {
  double cruise_rpm = 1000;
  double speed_mps = unset;
  double arrival_radius_m = 0.1;
  double corner_cut_m = 0.5;

  static constexpr TableInfo info{"autopilot", "How routes are driven."};
  static constexpr auto fields() {
    using Self = AutopilotParams;
    return std::array{
        SIMRUN_FIELD(cruise_rpm, "rpm", "Speed before the drive mode's factor").between(1, 32'767),
        SIMRUN_FIELD(speed_mps, "m/s", "In place of cruise_rpm; a route without a mode keeps to it")
            .positive(1000),
        SIMRUN_FIELD(arrival_radius_m, "m", "A node this near is reached").positive(),
        SIMRUN_FIELD(corner_cut_m, "m",
                     "With a drivetrain: how wide a turn may swing, to keep speed")
            .at_least(0)};
  }

  /// The speed that a route's mode multiplies.
  [[nodiscard]] double base_rpm(double mps_per_rpm) const {
    return is_set(speed_mps) ? speed_mps / mps_per_rpm : cruise_rpm;
  }
};

constexpr double speed_factor(DriveMode mode, double p_gain) {
  if (mode == DriveMode::ManualTuning) return p_gain;
  return mode == DriveMode::Eco ? 0.75 : 1.10;
}

/// Has the autopilot drive a route, which may be Paged, at just that speed. The model that calls
/// this must publish RouteSpeed and AutoDriveCommand.
void drive_route_at(double speed_mps, const auto& route, auto& port) {
  port.publish(RouteSpeed{speed_mps});
  port.publish(route);
}

class Autopilot : public Model<Autopilot> {
 public:
  static constexpr std::string_view name = "autopilot";
  using Tables = List<AutopilotParams>;
  using Receives = List<AutoDriveCommand, RouteSpeed, RouteCancel, InternalEnvData, MotorHandover,
                        MotorLock, MotorLimit>;
  using Publishes = List<MotorSequence, MotorSpeed, Steering, AutoDriveStatus, RouteLeg, RouteEnded,
                         InternalEnvRequest, BrakingPoint>;

  struct Summary {
    double route_time_s;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(route_time_s, "s", "How long the last route took, if it was completed")};
    }
  };

  static void read_files(FileReading& reading);
  static void derive_values(Scenario& scenario);
  static void review_scenario(const Scenario& scenario, Draft& draft);
  void react_to_change(Port& port);
  void wake(Port& port);
  void on(const Paged<AutoDriveCommand>& command, Port& port);
  void on(const RouteSpeed& speed, Port& /*port*/) { next_speed_mps_ = speed.speed_mps; }
  void on(const RouteCancel& cancel, Port& port);
  void on(const MotorLimit& limit, Port& port);
  void on(const InternalEnvData& conditions, Port& port);
  void on(const MotorHandover& handover, Port& port);
  void on(const MotorLock& lock, Port& port) { locks_.note(port.sender(), lock); }
  [[nodiscard]] Summary summary(const Port& /*port*/) const { return {route_time_s_}; }

 private:
  // What one round of planning starts from.
  struct Situation {
    Bearing target;
    Handling limits;
    Momentum momentum;
  };

  [[nodiscard]] bool needs_region(const Port& port) const;
  [[nodiscard]] bool is_stepless(const Port& port) const;
  [[nodiscard]] double own_speed_mps(std::size_t node, const Port& port) const;
  [[nodiscard]] double wanted_rpm(std::size_t node, const Port& port) const;
  [[nodiscard]] double wanted_rpm(const Port& port) const {
    return wanted_rpm(route_.leg().node, port);
  }
  [[nodiscard]] Situation situation(const Port& port) const;
  [[nodiscard]] std::optional<Bearing> course_if_straight(const Situation& now,
                                                          const Port& port) const;
  [[nodiscard]] Manoeuvre plan(const Situation& now, const Port& port) const;
  [[nodiscard]] double exit_speed_mps(const Situation& now, const Port& port) const;
  [[nodiscard]] bool stops_at_node(const Port& port) const;
  [[nodiscard]] bool has_arrived(const Situation& now, const Port& port) const;
  void warn_if_clamped(Port& port) const;
  void judge_leg(const Situation& now, Port& port);
  void begin_wait(Port& port);
  void keep_waiting(Port& port);
  void pass_node(Port& port);
  void steer(const Situation& now, Port& port);
  void command_speed(double rpm, const Handling& limits, Port& port);
  void end_leg(bool reached, Port& port);
  void give_up(Severity severity, std::string_view reason, Port& port);
  void tell_requester(RouteResult result, Port& port) const;
  void straighten(Port& port) const;
  void stop_motor(Port& port);

  RouteProgress route_;
  KnownRoute known_;  // The waits and speeds of the route's file.
  Locks locks_;
  Sender requester_ = outside;
  bool is_driving_ = false;
  bool is_waiting_ = false;
  Tick wait_end_tick_ = never;  // This is known once the vehicle has come to rest.
  Tick judged_tick_ = 0;
  Tick next_request_tick_ = 0;
  std::optional<Manoeuvre> commanded_;
  Tick commanded_until_ = 0;    // The tick at which the motor's sequence runs out.
  int manoeuvres_ = 0;          // The number of manoeuvres on this leg.
  double leg_heading_rad_ = 0;  // The heading at the start of this leg.
  double route_time_s_ = unset;
  double next_speed_mps_ = unset;  // What a RouteSpeed has asked for the route that follows it.
  double own_speed_mps_ = unset;   // The same for the present route.
};

}  // namespace simrun
