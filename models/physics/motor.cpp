#include "models/physics/motor.hpp"

namespace simrun {

void Motor::configure(Port& port) const {
  port.edit(port.constants().demand).max_rpm =
      std::min(port.params<MotorParams>().max_rpm, arbiter_.limit_rpm());
  apply_turn(port);
}

void Motor::apply_turn(Port& port) const {
  auto& demand = port.edit(port.constants().demand);
  demand.yaw_rate_rad_s = demand.max_rpm > 0 ? yaw_rate_rad_s_ : 0;
}

void Motor::steer(double yaw_rate_rad_s, Port& port) {
  yaw_rate_rad_s_ = yaw_rate_rad_s;
  is_turn_of_drive_ = false;
  apply_turn(port);
}

void Motor::on(const Paged<MotorSequence>& sequence, Port& port) {
  if (!accept(sequence->cmd_id, port)) return;
  sequence_ = sequence;
  next_step_ = 0;
  step_end_us_ = port.tick() * dt_us;
  has_warned_ = false;
  follow_sequence(port);
}

// Controllers may send this and the next three at every tick, so their helpers are inlined.
[[gnu::flatten]] void Motor::on(const MotorRamp& ramp, Port& port) {
  if (!accept(ramp.cmd_id, port)) return;
  if (sequence_->num_steps != 0) sequence_ = {};
  next_step_ = 0;
  step_end_us_ = port.tick() * dt_us + ramp.duration_us;
  const Tick ticks = tick_at_us(ramp.duration_us);
  if (ticks == 0) return stop(port);
  // Each step runs at the speed of its middle, which makes the distance exact.
  const double rpm_per_tick = (ramp.to_rpm - ramp.from_rpm) / static_cast<double>(ticks);
  warn_if_clamped(ramp.to_rpm - rpm_per_tick / 2, port);
  drive(ramp.from_rpm + rpm_per_tick / 2, rpm_per_tick, port);
}

[[gnu::flatten]] void Motor::on(const Drive& command, Port& port) {
  if (!accept(0, port)) return;
  hold(command.speed_mps, port);
  // The commander may always steer. This records that it does, which bars others.
  arbiter_.grant_steering(port.sender());
  yaw_rate_rad_s_ = command.yaw_rate_rad_s + 0.0;
  is_turn_of_drive_ = true;
  apply_turn(port);
}

[[gnu::flatten]] void Motor::on(const MotorSpeed& command, Port& port) {
  if (accept(command.cmd_id, port)) hold(command.speed_mps, port);
}

[[gnu::flatten]] void Motor::on(const Steering& steering, Port& port) {
  if (arbiter_.grant_steering(port.sender())) {
    steer(steering.yaw_rate_rad_s, port);
  } else if (steering.yaw_rate_rad_s != 0) {
    port.log(Severity::Warn,
             "ignored steering from {}: the motor is locked, or its commander steers",
             port.name_of(port.sender()));
  }
}

void Motor::on(const BrakingPoint& point, Port& port) {
  if (arbiter_.commander() != port.sender()) return;
  auto& curve = port.edit(port.constants().braking);
  curve.at_m = port.now().distance_m + point.distance_m;
  curve.exit_speed_squared = point.speed_mps * point.speed_mps;
}

void Motor::on(const MotorLock& lock, Port& port) {
  arbiter_.set_lock(port.sender(), lock);
  if (const auto steerer = arbiter_.steerer(); steerer && arbiter_.barred_by(*steerer))
    steer(0, port);
  if (const auto commander = arbiter_.commander(); commander && arbiter_.barred_by(*commander)) {
    hand_over(*commander, port.sender(), port);
    stop(port);
  }
}

void Motor::on(const MotorLimit& limit, Port& port) {
  arbiter_.set_limit(port.sender(), limit.max_rpm);
  configure(port);
}

// A speed in m/s outlasts a change of gearing.
void Motor::react_to_change(Port& port) {
  if (is_set(held_mps_)) hold(held_mps_, port);
}

void Motor::wake(Port& port) { follow_sequence(port); }

bool Motor::accept(std::uint32_t cmd_id, Port& port) {
  if (const auto locker = arbiter_.barred_by(port.sender())) {
    port.log(Severity::Warn, "refused command {}: locked by {}", cmd_id, port.name_of(*locker));
    hand_over(port.sender(), *locker, port);
    return false;
  }
  if (displaced_ == Displaced{port.sender(), cmd_id, port.tick()}) return false;
  if (const auto displaced = arbiter_.grant(port.sender())) {
    if (*displaced != outside)
      displaced_ = {*displaced, port.vehicle.motor.status.cmd_id, port.tick()};
    hand_over(*displaced, port.sender(), port);
  }
  if (is_turn_of_drive_) steer(0, port);
  held_mps_ = unset;
  MotorCommand& command = port.edit(port.vehicle.motor);
  if (std::exchange(command.status.cmd_id, cmd_id) != cmd_id) {
    command.since_tick = port.tick();
    forget_braking_point(port);
    has_new_cmd_id_ = true;
    has_warned_ = false;
  }
  return true;
}

void Motor::hand_over(Sender from, Sender to, Port& port) {
  if (arbiter_.steerer() == from) steer(0, port);
  forget_braking_point(port);
  port.publish(MotorHandover{port.name_of(from), port.name_of(to)});
}

// A tick runs at the step that is in force at its start.
void Motor::follow_sequence(Port& port) {
  while (step_end_us_ <= port.tick() * dt_us) {
    if (next_step_ == sequence_.size()) return stop(port);
    step_end_us_ += sequence_[next_step_++].duration_us;
  }
  drive(sequence_[next_step_ - 1].speed_rpm, 0, port);
}

void Motor::hold(double speed_mps, Port& port) {
  held_mps_ = speed_mps + 0.0;
  drive(held_mps_ / port.vehicle.mps_per_rpm(), 0, port);
}

void Motor::drive(double rpm, double rpm_per_tick, Port& port) {
  auto& rotor = port.edit(port.vehicle.plant.rotor);
  auto& demand = port.edit(port.constants().demand);
  rotor.wanted_rpm = rpm;
  demand.rpm_per_tick = rpm_per_tick;
  demand.is_stepless = is_set(held_mps_) ? 1 : 0;
  if (rpm_per_tick == 0 && rpm == demand.resolved(rpm)) rotor.owed_rpm = 0;
  warn_if_clamped(rpm, port);
  const double turned_rpm = lanes::round(std::clamp(rpm, -demand.max_rpm, demand.max_rpm));
  report(static_cast<std::int16_t>(std::isnan(turned_rpm) ? 0 : turned_rpm), true, port);
  if (is_set(held_mps_)) return port.sleep();
  port.wake_at(tick_at_us(step_end_us_));
}

void Motor::stop(Port& port) {
  held_mps_ = unset;
  port.edit(port.vehicle.plant.rotor) = {};
  port.edit(port.constants().demand).rpm_per_tick = 0;
  forget_braking_point(port);
  arbiter_.release();
  report(0, false, port);
  port.sleep();
}

void Motor::warn_if_clamped(double rpm, Port& port) {
  // A speed in m/s that is just at the limit may come out a last bit above it in rpm.
  const double rounding = is_set(held_mps_) ? 1e-9 : 0;
  if (std::abs(rpm) <= port.vehicle.max_rpm() + rounding) return;
  warn_of_clamping(rpm, port);
}

void Motor::warn_of_clamping(double rpm, Port& port) {
  // Only the motor's own limit is warned of, since one that a model sets is no surprise.
  const double max_rpm = port.params<MotorParams>().max_rpm;
  if (std::abs(rpm) <= max_rpm || std::exchange(has_warned_, true)) return;
  if (is_set(held_mps_)) {
    return port.log(Severity::Warn,
                    "{:g} m/s is clamped to {:g} m/s, motor.max_rpm times vehicle.mps_per_rpm",
                    held_mps_, max_rpm * port.vehicle.mps_per_rpm());
  }
  port.log(Severity::Warn, "{:.0f} rpm is clamped to motor.max_rpm, {}", rpm, max_rpm);
}

void Motor::report(std::int16_t speed_rpm, bool is_active, Port& port) {
  MotorStatus& status = port.edit(port.vehicle.motor).status;
  const bool is_same = status.speed_rpm == speed_rpm && status.is_active == is_active;
  if (!std::exchange(has_new_cmd_id_, false) && is_same) return;
  status.speed_rpm = speed_rpm;
  status.is_active = is_active;
  port.publish(status);
}

}  // namespace simrun
