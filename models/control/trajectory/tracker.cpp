#include "models/control/trajectory/tracker.hpp"

#include "models/physics/kinematics.hpp"
#include "models/physics/motor.hpp"

namespace simrun {
namespace {

constexpr double parking_tolerance_m = 0.005;
constexpr double catch_up_per_s = 1;
constexpr double most_catching_up = 0.25;  // This is a share of the plan's own pace.
constexpr double rounding = 1e-9;

double or_else(double limit, double own) { return limit > 0 ? std::min(limit, own) : own; }

Setpoint state_of(const Vehicle& vehicle) {
  const auto& now = vehicle.plant.now;
  const auto& pose = vehicle.plant.pose;
  return {{now.x_m, now.y_m}, Planar{pose.cos, pose.sin} * now.speed_mps, now.heading_rad};
}

// The pace, up to `pace`, at which `rate` stays within `limit`.
double pace_within(double pace, double rate, double limit) {
  return pace * std::abs(rate) > limit ? limit / std::abs(rate) : pace;
}

// Without mass, speed changes by whole rpm: several in a step, or one in several steps.
double whole_rpm_per_tick(double rpm_per_tick) {
  if (rpm_per_tick + rounding >= 1) return std::floor(rpm_per_tick + rounding);
  return 1 / std::ceil(1 / rpm_per_tick - rounding);
}

}  // namespace

void Tracker::on(const Paged<TrajectoryPlan>& plan, Port& port) {
  if (is_tracking_) end(PlanState::Replaced, port);
  plan_ = plan;
  helm_ = Helm(port.vehicle);
  start_tick_ = port.tick();
  trajectory_time_s_ = unset;
  if (plan.size() == 0) return helm_.stop(port);
  is_tracking_ = true;
  schedule_ = goal_ = {{plan, state_of(port.vehicle)}};
  read_plan();
  port.log(Severity::Info, "plan '{}' of {} points begins", plan->plan_id.view(), plan.size());
  port.publish(TrajectoryStatus{plan->plan_id, PlanState::Tracking});
  warn_of_coarse_gearing(port);
  control(port);
}

void Tracker::on(const MotorHandover& handover, Port& port) {
  if (handover.from.view() != name) return;
  trajectory_time_s_ = unset;
  if (!is_tracking_) return;
  port.log(Severity::Warn, "gave up plan '{}': {}", plan_->plan_id.view(),
           locks_.why_lost(handover, port));
  end(PlanState::LostMotor, port);
}

void Tracker::on(const TrackingRequest& /*request*/, Port& port) {
  port.publish(TrackingData{std::exchange(unreported_error_m_, 0)});
}

// This runs at every tick, so all that it calls is inlined.
[[gnu::flatten]] void Tracker::wake(Port& port) {
  if (!is_tracking_) {
    error_ = {};
    return;
  }
  steady_ticks_ = std::exchange(last_rpm_, port.now().motor_rpm) == port.now().motor_rpm
                      ? steady_ticks_ + 1
                      : 1;
  measure(port);
  control(port);
}

void Tracker::measure(const Port& port) {
  const double error_m = (scheduled_m_ - state_of(port.vehicle).position_m).length();
  error_.tracking_error_m = error_m;
  squares_m2_ += error_m * error_m;
  ++measured_ticks_;
  max_error_m_ = std::max(max_error_m_, error_m);
  unreported_error_m_ = std::max(unreported_error_m_, error_m);
}

PursuitLimits Tracker::limits(const Port& port) const {
  const auto& vehicle = port.params<VehicleParams>();
  const double finest_step_m = port.vehicle.mps_per_rpm() * dt_s;
  PursuitLimits allowed{or_else(plan_->v_max, port.vehicle.max_rpm() * port.vehicle.mps_per_rpm()),
                        or_else(plan_->a_max, Dynamics::instant_mps2),
                        or_else(plan_->omega_max, vehicle.max_yaw_rate_rad_s),
                        vehicle.min_turn_radius_m, std::max(parking_tolerance_m, finest_step_m)};
  if (port.vehicle.dynamics.has_mass) {
    allowed.accel_mps2 = std::min(allowed.accel_mps2, port.vehicle.dynamics.braking_mps2);
  } else {
    const double one_rpm_mps2 = port.vehicle.mps_per_rpm() / dt_s;
    allowed.accel_mps2 = whole_rpm_per_tick(allowed.accel_mps2 / one_rpm_mps2) * one_rpm_mps2;
    allowed.speed_mps = std::floor(allowed.speed_mps / port.vehicle.mps_per_rpm() + rounding) *
                        port.vehicle.mps_per_rpm();
  }
  return allowed;
}

void Tracker::control(Port& port) {
  const PursuitLimits allowed = limits(port);
  const Setpoint vehicle = state_of(port.vehicle);
  const auto& plant = port.vehicle.plant;

  double schedule_pace = 1;
  if (port.vehicle.max_rpm() < port.params<MotorParams>().max_rpm) {
    // A vehicle with mass takes time to obey a limit, and until then the schedule keeps to its
    // speed.
    const double cap_mps = std::max(port.vehicle.max_rpm() * port.vehicle.mps_per_rpm(),
                                    std::abs(plant.now.speed_mps));
    const double scheduled_mps = schedule_.reference.setpoint().velocity_mps.length();
    schedule_pace = cap_mps == 0 ? 0 : pace_within(1, scheduled_mps, cap_mps);
  }

  Setpoint goal = next_goal_;
  const double range_m = (goal.position_m - vehicle.position_m).length();
  const double late_s = schedule_.time_s - goal_.time_s;
  double pace = schedule_pace * (1 + std::min(catch_up_per_s * late_s, most_catching_up));
  pace = pace_within(pace, goal.velocity_mps.length(), allowed.speed_mps);
  pace = pace_within(pace, goal.yaw_rate_rad_s, allowed.yaw_rate_rad_s);
  pace *= std::clamp(2 - range_m / allowed.direct_approach_m(), 0.0, 1.0);
  goal.velocity_mps = goal.velocity_mps * pace;
  goal.yaw_rate_rad_s *= pace;

  const Pursuit wanted = pursue(goal, goal_.reference.has_headings(), vehicle, allowed);
  const bool is_over = goal_.time_s + rounding >= goal_.reference.end_s();
  if (is_over && wanted.is_there && plant.now.speed_mps == 0) return finish(port);

  // The vehicle stops at the last point, even if the plan does not. The way there is measured
  // exactly only when it may be short enough to matter.
  const auto stopping_mps = [&](double left_m) {
    return stopping_speed_mps(left_m + range_m, allowed.accel_mps2, port.vehicle);
  };
  double top_mps = allowed.speed_mps;
  if (stopping_mps(goal_.reference.least_left_m()) < std::abs(wanted.speed_mps)) {
    top_mps = std::min(top_mps, stopping_mps(goal_.reference.left_m()));
  }
  helm_.drive(next_rpm(std::clamp(wanted.speed_mps, -top_mps, top_mps), allowed, port),
              std::clamp(wanted.yaw_rate_rad_s, -allowed.yaw_rate_rad_s, allowed.yaw_rate_rad_s),
              port);
  schedule_.time_s += schedule_pace * dt_s;
  goal_.time_s += pace * dt_s;
  read_plan();
  port.wake_in(1);
}

// This is done a tick ahead, when nothing waits for the results and the CPU can overlap the work.
void Tracker::read_plan() {
  schedule_.reference.move_to(schedule_.time_s);
  scheduled_m_ = schedule_.reference.position_m();
  goal_.reference.move_to(goal_.time_s);
  next_goal_ = goal_.reference.setpoint();
}

double Tracker::next_rpm(double wanted_mps, const PursuitLimits& allowed, const Port& port) const {
  const double mps_per_rpm = port.vehicle.mps_per_rpm();
  const double rpm = port.now().motor_rpm;
  double wanted_rpm = wanted_mps / mps_per_rpm;
  if (port.vehicle.dynamics.has_mass) {
    const double change_rpm = or_else(plan_->a_max, Dynamics::instant_mps2) * dt_s / mps_per_rpm;
    return std::clamp(wanted_rpm, rpm - change_rpm, rpm + change_rpm);
  }
  // From rest, less than half an rpm would never close the last gap.
  const bool is_creeping = goal_.time_s >= goal_.reference.end_s() && wanted_rpm != 0;
  if (is_creeping && std::abs(wanted_rpm) < 1) wanted_rpm = std::copysign(1, wanted_rpm);
  double change_rpm = allowed.accel_mps2 * dt_s / mps_per_rpm + rounding;
  if (change_rpm < 1) change_rpm = std::min(change_rpm * static_cast<double>(steady_ticks_), 1.0);
  change_rpm = std::floor(change_rpm);
  return std::clamp(lanes::round(wanted_rpm), rpm - change_rpm, rpm + change_rpm);
}

void Tracker::warn_of_coarse_gearing(Port& port) const {
  if (port.vehicle.dynamics.has_mass) return;
  const double mps_per_rpm = port.vehicle.mps_per_rpm();
  if (plan_->v_max > 0 && plan_->v_max / mps_per_rpm + rounding < 1) {
    port.log(Severity::Warn, "v_max is below one rpm, {} m/s, so the vehicle cannot move",
             mps_per_rpm);
  }
  if (plan_->a_max > 0 && plan_->a_max * dt_s / mps_per_rpm + rounding < 1) {
    port.log(Severity::Warn,
             "one rpm in one step is {:.6g} m/s^2, so a_max holds only over several steps; lower "
             "vehicle.mps_per_rpm for finer speeds",
             mps_per_rpm / dt_s);
  }
}

void Tracker::finish(Port& port) {
  helm_.stop(port);
  goal_.reference.move_to(infinity);
  const double gap_m = (goal_.reference.position_m() - state_of(port.vehicle).position_m).length();
  if (gap_m >
      std::max(port.params<TrajectoryParams>().goal_tolerance_m, limits(port).tolerance_m)) {
    port.log(Severity::Error, "plan '{}' ends {:.3f} m from its last point", plan_->plan_id.view(),
             gap_m);
    return end(PlanState::Missed, port);
  }
  trajectory_time_s_ = to_seconds(port.tick() - start_tick_);
  port.log(Severity::Info, "plan '{}' complete after {} s", plan_->plan_id.view(),
           trajectory_time_s_);
  end(PlanState::Complete, port);
}

void Tracker::end(PlanState state, Port& port) {
  is_tracking_ = false;
  port.publish(TrajectoryStatus{plan_->plan_id, state});
  port.wake_in(1);  // This row keeps its error, and the next has none.
}

Tracker::Summary Tracker::summary(const Port& /*port*/) const {
  if (measured_ticks_ == 0) return {unset, unset, trajectory_time_s_};
  return {std::sqrt(squares_m2_ / static_cast<double>(measured_ticks_)), max_error_m_,
          trajectory_time_s_};
}

}  // namespace simrun
