#include "models/profile/profile.hpp"

#include "engine/scenario/draft.hpp"
#include "models/battery/cell.hpp"
#include "models/drivetrain/drivetrain.hpp"
#include "models/kinematics.hpp"

namespace simrun {

// Within what a MotorRamp can hold.
constexpr Tick longest_ramp_ticks = 3600 * ticks_per_s;

void Profile::load(Scenario& scenario, Draft& draft) {
  const auto& params = scenario.params<ProfileParams>();
  if (is_bench(scenario) && !(Cell::used(scenario) && params.speed.empty())) {
    throw KeyError("profile.current", params.speed.empty()
                                          ? "needs model = \"circuit\" in [battery]"
                                          : "cannot go with speed");
  }
  const Inputs::File& file = draft.inputs.at(params.file.view());
  DriveCycle cycle = read_drive_cycle(
      *file.bytes, file.path,
      {params.time.view(), params.speed.view(), params.grade.view(), params.time_unit.view(),
       params.speed_unit.view(), params.grade_unit.view(), Drivetrain::used(scenario),
       params.current.view(), params.current_unit.view()},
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
  scale_ =
      params.speed_scale / (cycle_->speed_is_rpm ? 1 : port.params<VehicleParams>().mps_per_rpm);
  if (is_bench(port.scenario())) scale_ = params.current_scale;
}

// A step belongs to the segment that holds its middle.
void Profile::wake(Port& port) {
  const std::int64_t now_us = port.tick() * dt_us;
  while (row_us(row_ + 1) <= now_us + dt_us / 2) {
    if (++row_ + 1 < cycle_->time_s.size()) continue;
    lap_start_us_ = row_us(std::exchange(row_, 0));
    if (++lap_ == laps_) return finish(port);
  }
  const std::vector<double>& values = cycle_->current_a.empty() ? cycle_->speed : cycle_->current_a;
  const std::int64_t start_us = row_us(row_);
  const std::int64_t end_us = row_us(row_ + 1);
  const Tick ticks = std::min(tick_at_us(end_us - dt_us / 2) - port.tick(), longest_ramp_ticks);
  const auto value_at = [&](std::int64_t us) {
    const double share =
        static_cast<double>(us - start_us) / static_cast<double>(end_us - start_us);
    return (values[row_] + (values[row_ + 1] - values[row_]) * share) * scale_;
  };
  const double from = value_at(now_us);
  const double to = value_at(now_us + ticks * dt_us);
  if (cycle_->current_a.empty()) {
    port.publish(MotorRamp{0, static_cast<std::uint32_t>(ticks * dt_us), from, to});
    port.vehicle.plant.traction.tracking.weight = 1;
    follow_grade(port);
  } else {
    port.publish(PackLoad{from, (to - from) / to_seconds(ticks)});
  }
  port.wake_in(ticks);
}

void Profile::follow_grade(Port& port) {
  if (cycle_->grade_percent.empty()) return;
  const double mean_percent = (cycle_->grade_percent[row_] + cycle_->grade_percent[row_ + 1]) / 2;
  if (std::exchange(grade_percent_, mean_percent) != mean_percent)
    port.publish(Slope{mean_percent, true});
}

void Profile::on(const MotorHandover& handover, Port& port) {
  if (handover.from.view() != name) return;
  port.log(Severity::Warn, "ends early: the motor went to {}", handover.to.view());
  finish(port);
}

void Profile::finish(Port& port) {
  port.vehicle.plant.traction.tracking.weight = 0;
  if (is_set(grade_percent_)) port.publish(Slope{});
  if (!cycle_->current_a.empty()) port.publish(PackLoad{});
  port.sleep();
}

}  // namespace simrun
