#include "models/profile/profile.hpp"

#include "engine/scenario/draft.hpp"
#include "models/kinematics.hpp"
#include "models/profile/drive_cycle.hpp"

namespace simrun {

// Within what a MotorRamp can hold.
constexpr Tick longest_ramp_ticks = 3600 * ticks_per_s;

void Profile::load(Scenario& scenario, Draft& draft) {
  const auto& params = scenario.params<ProfileParams>();
  const Inputs::File& file = draft.inputs.at(params.file.view());
  DriveCycle cycle = read_drive_cycle(
      *file.bytes, file.path,
      {params.time.view(), params.speed.view(), params.grade.view(), params.time_unit.view(),
       params.speed_unit.view(), params.grade_unit.view()},
      draft.warnings);
  const double length_s = cycle.time_s.back() * params.repeat;
  if (length_s > max_time_s || cycle.time_s.back() < dt_s) {
    throw KeyError("profile.file", fmt::format("must last from {} to {:.0f} s, not {} s", dt_s,
                                               max_time_s, length_s));
  }
  double& duration_s = scenario.edit_params<RunSettings>().duration_s;
  if (!is_set(duration_s)) duration_s = length_s;
  scenario.attach(std::move(cycle));
}

void Profile::configure(Port& port) {
  const auto& params = port.params<ProfileParams>();
  cycle_ = port.scenario().attachment<DriveCycle>();
  laps_ = params.repeat;
  rpm_per_unit_ =
      params.speed_scale / (cycle_->speed_is_rpm ? 1 : port.params<VehicleParams>().mps_per_rpm);
}

std::int64_t Profile::row_us(std::size_t row) const {
  return lap_ * to_us(cycle_->time_s.back()) + to_us(cycle_->time_s[row]);
}

// A step belongs to the segment that holds its middle.
void Profile::wake(Port& port) {
  const std::int64_t now_us = port.tick() * dt_us;
  while (row_us(row_ + 1) <= now_us + dt_us / 2) {
    if (++row_ + 1 < cycle_->time_s.size()) continue;
    row_ = 0;
    if (++lap_ == laps_) return;
  }
  const std::int64_t start_us = row_us(row_);
  const std::int64_t end_us = row_us(row_ + 1);
  const Tick ticks = std::min(tick_at_us(end_us - dt_us / 2) - port.tick(), longest_ramp_ticks);
  const auto rpm_at = [&](std::int64_t us) {
    const double share =
        static_cast<double>(us - start_us) / static_cast<double>(end_us - start_us);
    const double from = cycle_->speed[row_];
    return (from + (cycle_->speed[row_ + 1] - from) * share) * rpm_per_unit_;
  };
  port.publish(MotorRamp{0, static_cast<std::uint32_t>(ticks * dt_us), rpm_at(now_us),
                         rpm_at(now_us + ticks * dt_us)});
  port.wake_in(ticks);
}

void Profile::on(const MotorHandover& handover, Port& port) {
  if (handover.from.view() != name) return;
  port.log(Severity::Warn, "ends early: the motor went to {}", handover.to.view());
  port.sleep();
}

}  // namespace simrun
