// Tracks a TrajectoryPlan. While one runs it acts at every tick, since its error is a signal and
// its limits hold for each step; otherwise it sleeps.
#pragma once

#include "models/control/helm.hpp"
#include "models/control/locks.hpp"
#include "models/control/trajectory/pursuit.hpp"

namespace simrun {

struct TrajectoryParams {
  double goal_tolerance_m = 0.1;

  static constexpr TableInfo info{"trajectory", "How a TrajectoryPlan is tracked.", true, true};
  static constexpr auto fields() {
    using Self = TrajectoryParams;
    return std::array{SIMRUN_FIELD(goal_tolerance_m, "m",
                                   "A plan that ends further from its last point is Missed")
                          .positive()};
  }
};

class Tracker : public Model<Tracker> {
 public:
  static constexpr std::string_view name = "trajectory";
  using Tables = List<TrajectoryParams>;
  using Receives = List<TrajectoryPlan, MotorHandover, MotorLock, TrackingRequest>;
  using Publishes = List<MotorRamp, MotorSequence, Steering, TrajectoryStatus, TrackingData>;

  struct Error {
    double tracking_error_m = 0;

    static constexpr auto fields() {
      using Self = Error;
      return std::array{
          SIMRUN_FIELD(tracking_error_m, "m", "From where the plan is now; 0 without a plan")};
    }
  };

  struct Summary {
    double rms_tracking_error_m;
    double max_tracking_error_m;
    double trajectory_time_s;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(rms_tracking_error_m, "m", "Over all steps in which a plan ran"),
          SIMRUN_FIELD(max_tracking_error_m, "m", "The furthest that it was from a plan"),
          SIMRUN_FIELD(trajectory_time_s, "s", "How long the last plan took, if it was completed")};
    }
  };

  static bool used(const Scenario& scenario) {
    return scenario.gives<TrajectoryParams>() || scenario.sends<TrajectoryPlan>();
  }
  void wake(Port& port);
  void on(const Paged<TrajectoryPlan>& plan, Port& port);
  void on(const MotorHandover& handover, Port& port);
  void on(const MotorLock& lock, Port& port) { locks_.note(port.sender(), lock); }
  void on(const TrackingRequest& request, Port& port);
  [[nodiscard]] const Error& signals(const Vehicle& /*vehicle*/) const { return error_; }
  [[nodiscard]] Summary summary(const Port& port) const;

 private:
  [[nodiscard]] PursuitLimits limits(const Port& port) const;
  [[nodiscard]] double next_rpm(double wanted_mps, const PursuitLimits& allowed,
                                const Port& port) const;
  void warn_of_coarse_gearing(Port& port) const;
  void read_plan();
  void measure(const Port& port);
  void control(Port& port);
  void finish(Port& port);
  void end(PlanState state, Port& port);

  // A plan has two clocks. The error is measured against the schedule, which only a MotorLimit
  // slows. The vehicle steers by the goal, which waits for it, so that a late vehicle still keeps
  // to the path.
  struct Clock {
    Reference reference;
    double time_s = 0;
  };

  Paged<TrajectoryPlan> plan_;
  Clock schedule_;
  Clock goal_;
  Planar scheduled_m_;
  Setpoint next_goal_;
  Helm helm_;
  Locks locks_;
  bool is_tracking_ = false;
  Tick start_tick_ = 0;
  double last_rpm_ = 0;
  Tick steady_ticks_ = never / 2;  // The number of steps taken at that rpm.

  Error error_;
  double squares_m2_ = 0;
  Tick measured_ticks_ = 0;
  double max_error_m_ = 0;
  double unreported_error_m_ = 0;
  double trajectory_time_s_ = unset;
};

}  // namespace simrun
