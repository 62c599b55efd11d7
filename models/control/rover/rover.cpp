#include "models/control/rover/rover.hpp"

#include "models/physics/kinematics.hpp"

namespace simrun {
namespace {

constexpr double rounding_slack = 1e-9;
constexpr double tolerance_with_mass_m = 0.0005;

// A vehicle without mass runs at whole rpm, so it can only get within half a step at 1 rpm.
double tolerance_m(const Vehicle& vehicle) {
  return vehicle.dynamics.has_mass ? tolerance_with_mass_m : vehicle.mps_per_rpm() * dt_s * 0.501;
}

}  // namespace

void Rover::react_to_change(Port& port) {
  if (is_driving_) drive(port);
  if (follows_stick_) follow_stick(port);
}

void Rover::on(const BasestationControlMode& control, Port& port) {
  const bool is_manual = control.mode == RoverMode::Manual;
  port.publish(MotorLock{is_manual, is_manual});
}

void Rover::on(const DrivingBoardMotorMessage& command, Port& port) {
  helm_ = Helm(port.vehicle);
  follows_stick_ = false;
  start_tick_ = port.tick();
  drive_time_s_ = unset;
  if (command.distance_to_go == 0) return finish(port);
  is_driving_ = true;
  choose_curvature(command.turning_radius, port);
  odometer_.update(port.vehicle);
  end_m_ = odometer_.rolled_m(port.vehicle) + command.distance_to_go;
  end_heading_rad_ = port.now().heading_rad + command.distance_to_go * curvature_per_m_;
  report(std::abs(command.distance_to_go), port);
  drive(port);
}

void Rover::on(const BasestationManualDrive& stick, Port& port) {
  if (stick.forward_backward == 0 && stick.turn == 0) {
    // A joystick at rest keeps sending, which must not stop any other command.
    if (std::exchange(follows_stick_, false)) Helm(port.vehicle).stop(port);
    return;
  }
  is_driving_ = false;
  port.sleep();
  follows_stick_ = true;
  stick_ = stick;
  follow_stick(port);
}

void Rover::on(const BasestationManualBrake& command, Port& port) {
  if (std::exchange(is_braked_, command.brake) == command.brake) return;
  port.publish(is_braked_ ? MotorLimit{0} : MotorLimit{});
}

void Rover::on(const MotorHandover& handover, Port& port) {
  if (handover.from.view() != name) return;
  if (std::exchange(follows_stick_, false)) return;
  drive_time_s_ = unset;
  if (!std::exchange(is_driving_, false)) return;
  odometer_.update(port.vehicle);
  port.log(Severity::Warn, "gave up a drive with {:.3f} m left: {}", std::abs(left_m(port)),
           locks_.why_lost(handover, port));
  port.sleep();
}

// The rover does not react at once, because whoever set the limit may have a command on the way.
void Rover::on(const MotorLimit& /*limit*/, Port& port) const {
  if (is_driving_) port.wake_in(1);
}

void Rover::wake(Port& port) {
  drive(port);
  if (is_driving_ && progress(port).is_due(port.tick())) report(std::abs(left_m(port)), port);
}

void Rover::choose_curvature(double radius_m, Port& port) {
  const auto& vehicle = port.params<VehicleParams>();
  const double slowest_mps = vehicle.mps_per_rpm;
  const double tightest_m =
      std::max(vehicle.min_turn_radius_m, slowest_mps / vehicle.max_yaw_rate_rad_s);
  curvature_per_m_ =
      radius_m == 0 ? 0 : std::copysign(1 / std::max(std::abs(radius_m), tightest_m), radius_m);
  if (radius_m != 0 && std::abs(radius_m) < static_cast<float>(tightest_m)) {
    port.log(Severity::Warn, "a turning radius of {:.6g} m is widened to the tightest, {:.6g} m",
             std::abs(radius_m), tightest_m);
  }
}

double Rover::left_m(const Port& port) const { return end_m_ - odometer_.rolled_m(port.vehicle); }

Cadence Rover::progress(const Port& port) { return {port.params<RoverParams>().progress_rate_hz}; }

double Rover::cruise_rpm(const Port& port) const {
  const Vehicle& vehicle = port.vehicle;
  double speed_mps = port.params<RoverParams>().speed_mps;
  if (curvature_per_m_ != 0) {
    const double radius_m = 1 / std::abs(curvature_per_m_);
    speed_mps = std::min(speed_mps, radius_m * port.constants().chassis.max_yaw_rate_rad_s);
    speed_mps = std::min(speed_mps, std::sqrt(radius_m * vehicle.dynamics.cornering_mps2));
  }
  const double rpm = std::max(std::floor(speed_mps / vehicle.mps_per_rpm() + rounding_slack), 1.0);
  return std::min(rpm, vehicle.max_rpm());
}

void Rover::drive(Port& port) {
  const Vehicle& vehicle = port.vehicle;
  const auto& plant = vehicle.plant;
  const double& speed_mps = plant.now.speed_mps;
  odometer_.update(vehicle);
  const double gap_m = left_m(port);
  const bool is_there = std::abs(gap_m) <= tolerance_m(vehicle);
  if (is_there && (!vehicle.dynamics.has_mass || speed_mps == 0)) return finish(port);

  const double braking_mps2 = vehicle.dynamics.braking_mps2;
  const double last_rpm =
      vehicle.dynamics.has_mass
          ? stopping_speed_mps(std::abs(gap_m), braking_mps2, vehicle) / vehicle.mps_per_rpm()
          : lanes::round(std::abs(gap_m) / dt_s / vehicle.mps_per_rpm());
  const double rpm = is_there ? 0 : std::copysign(std::min(cruise_rpm(port), last_rpm), gap_m);
  const double wanted_mps = rpm * vehicle.mps_per_rpm();

  // The heading follows the distance, whatever the speed turns out to be.
  double off_rad = end_heading_rad_ - gap_m * curvature_per_m_ - plant.now.heading_rad;
  if (std::abs(off_rad) < rounding_slack) off_rad = 0;
  helm_.drive(
      rpm, (vehicle.dynamics.has_mass ? speed_mps : wanted_mps) * curvature_per_m_ + off_rad / dt_s,
      port);

  // At a steady speed there is nothing to do until it is time to slow down.
  double rest_ticks = 1;
  if (std::abs(wanted_mps - speed_mps) < rounding_slack && (off_rad == 0 || rpm == 0)) {
    const double hold_m = std::abs(gap_m) - wanted_mps * wanted_mps / (2 * braking_mps2);
    rest_ticks = rpm == 0 ? infinity : hold_m / (std::abs(wanted_mps) * dt_s) - 2;
    if (vehicle.max_rpm() > 0 && rpm == 0) rest_ticks = 1;
    port.wake_outside(speed_mps, speed_mps, speed_mps);
  }
  const auto rest = static_cast<Tick>(std::clamp<double>(rest_ticks, 1, Helm::longest_rest_ticks));
  port.wake_at(std::min(port.tick() + rest, progress(port).next_after(port.tick())));
}

void Rover::follow_stick(Port& port) {
  const auto& params = port.params<RoverParams>();
  const auto share_of = [&](std::int32_t value) {
    const double share = value / params.manual_full_scale;
    if (std::abs(share) > 1 && !std::exchange(has_warned_of_scale_, true)) {
      port.log(Severity::Warn, "a joystick value of {} is clamped to rover.manual_full_scale, {}",
               value, params.manual_full_scale);
    }
    return std::clamp(share, -1.0, 1.0);
  };
  const double speed_mps = share_of(stick_.forward_backward) * params.speed_mps;
  const double right_rad_s = share_of(stick_.turn) * port.constants().chassis.max_yaw_rate_rad_s;
  port.publish(Drive{speed_mps, 0 - right_rad_s});
}

void Rover::finish(Port& port) {
  is_driving_ = false;
  drive_time_s_ = to_seconds(port.tick() - start_tick_);
  helm_.stop(port);
  report(0, port);
  port.sleep();
}

void Rover::report(double distance_m, Port& port) {
  if (progress(port).rate_hz == 0) return;
  port.publish(DrivingBoardMotorPeriodicProgress{static_cast<float>(distance_m)});
}

}  // namespace simrun
