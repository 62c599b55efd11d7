#include "models/control/profile/profile.hpp"

#include "engine/scenario/program.hpp"
#include "models/physics/battery.hpp"
#include "models/physics/cell.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/protection.hpp"

namespace simrun {
namespace {

// The longest ramp, chosen so that it fits into a MotorRamp.
constexpr Tick longest_ramp_ticks = 3600 * ticks_per_s;

// A difference in current, voltage or charge that is this small is only rounding.
constexpr double mere_rounding = 1e-6;

// Names the limit that held the last step's current short of `wanted_a`.
std::string_view limit_reached(const plant::Plant<double>& plant, double wanted_a) {
  const Signals<double>& now = plant.now;
  if (wanted_a < 0) {
    if (now.soc_percent > 100 - mere_rounding) return "a full pack";
    return -now.current_a < plant.constants.circuit.max_charge_a ? "cell.max_voltage_v"
                                                                 : "cell.max_charge_a";
  }
  if (now.soc_percent < mere_rounding) return "an empty pack";
  if (now.current_a >= plant.constants.circuit.max_discharge_a) return "cell.max_discharge_a";
  return now.voltage_v < plant.constants.circuit.min_voltage_v + mere_rounding
             ? "cell.min_voltage_v"
             : "the pack's greatest power";
}

std::string why_lost(std::string_view successor) {
  if (successor == Cell::name || successor == Battery::name) return "the pack is empty";
  if (successor == Protection::name) return "an over-temperature fault stopped the motor";
  if (successor == "outside") return "another command took over the motor";
  return fmt::format("the {} took over the motor", successor);
}

const DriveCycle& cycle_of(const Scenario& scenario) { return *scenario.attachment<DriveCycle>(); }

double length_s(const DriveCycle& cycle, const ProfileParams& params) {
  return cycle.time_s.back() * params.repeat;
}

// The factor from the table's values to rpm or amperes.
double scale_of(const Profile::Port& port) {
  const auto& params = port.params<ProfileParams>();
  if (is_on_bench(port.scenario())) return params.current_scale;
  return params.speed_scale /
         (cycle_of(port.scenario()).speed_is_rpm ? 1 : port.vehicle.mps_per_rpm());
}

void measure_tracking(bool is_measured, Profile::Port& port) {
  port.edit(plant::constants_of<plant::SpeedTracking>(port.vehicle.plant)) = {is_measured ? 1.
                                                                                          : 0.};
}

}  // namespace

void Profile::read_files(FileReading& reading) {
  const Scenario& scenario = reading.scenario();
  if (!used(scenario)) return;
  Draft& draft = reading.draft();
  const auto& params = scenario.params<ProfileParams>();
  if (!params.current.empty()) reading.attach(TestBench{});
  if (is_on_bench(scenario) && !(Cell::used(scenario) && params.speed.empty())) {
    throw KeyError("profile.current", params.speed.empty()
                                          ? "needs model = \"circuit\" in [battery]"
                                          : "cannot go with speed");
  }
  const Inputs::File& file = draft.inputs.at(params.file.view());
  DriveCycle cycle = read_drive_cycle(
      *file.bytes, file.path,
      {params.time.view(), params.speed.view(), params.grade.view(), params.time_unit.view(),
       params.speed_unit.view(), params.grade_unit.view(), Drivetrain::used(scenario),
       params.current.view(), params.current_unit.view(), params.sheet.view()},
      draft.warnings);
  // Published cycles fill the column with zeros where they have nothing to say of slope.
  if (std::ranges::all_of(cycle.grade_percent, [](double grade) { return grade == 0; })) {
    cycle.grade_percent.clear();
  }
  if (length_s(cycle, params) > max_time_s || cycle.time_s.back() < dt_s) {
    throw KeyError("profile.file", fmt::format("must last from {} to {:.0f} s, not {} s", dt_s,
                                               max_time_s, length_s(cycle, params)));
  }
  reading.attach(std::move(cycle));
  if (draft.root.find("duration_s") == nullptr) reading.will_derive<RunSettings>();
}

void Profile::derive_values(Scenario& scenario) {
  double& duration_s = scenario.edit_params<RunSettings>().duration_s;
  if (is_set(duration_s)) return;
  duration_s = length_s(cycle_of(scenario), scenario.params<ProfileParams>());
}

void Profile::start(Port& port) {
  is_running_ = true;
  scale_ = scale_of(port);
  watches_current_ = is_on_bench(port.scenario());
  if (!is_on_bench(port.scenario())) {
    const double whole_s = length_s(cycle_of(port.scenario()), port.params<ProfileParams>());
    port.edit(port.vehicle.schedule).end_tick =
        to_ticks(std::min(whole_s, port.params<RunSettings>().duration_s));
    measure_tracking(true, port);
  }
  send_ramp(port);
}

// The rest of the present row gets the new scale too, since a row may last for hours.
void Profile::react_to_change(Port& port) {
  if (std::exchange(scale_, scale_of(port)) != scale_of(port) && is_running_) send_ramp(port);
}

// On a test bench, the current is checked once a second, and at the first and last step of each
// ramp, where it peaks.
void Profile::wake(Port& port) {
  if (watches_current_) warn_if_clipped(port);
  if (port.tick() >= ramp_end_tick_) return send_ramp(port);
  port.wake_at(watches_current_ ? std::min(ramp_end_tick_, port.tick() + ticks_per_s)
                                : ramp_end_tick_);
}

void Profile::warn_if_clipped(Port& port) {
  const auto& plant = port.vehicle.plant;
  const double wanted_a = plant::state_of<plant::BenchLoad>(plant).current_a -
                          plant::constants_of<plant::BenchLoad>(plant).a_per_tick;
  if (std::abs(wanted_a - plant.now.current_a) <= mere_rounding * (1 + std::abs(wanted_a))) return;
  watches_current_ = false;
  // A pack that is cut off has reported that itself.
  if (port.vehicle.is_pack_empty() && port.params<BatteryParams>().stop_when_empty) return;
  port.log(Severity::Warn,
           "{} limits the {} to {:.4g} A where {:.4g} A is asked for; positive current "
           "discharges, and profile.current_scale can turn the sign",
           limit_reached(plant, wanted_a), wanted_a < 0 ? "charge" : "discharge",
           std::abs(plant.now.current_a), std::abs(wanted_a));
}

// A step belongs to the segment that holds its middle.
void Profile::send_ramp(Port& port) {
  const DriveCycle& cycle = cycle_of(port.scenario());
  const auto row_us = [&](std::size_t row) { return lap_start_us_ + to_us(cycle.time_s[row]); };
  const std::int64_t now_us = port.tick() * dt_us;
  while (row_us(row_ + 1) <= now_us + dt_us / 2) {
    if (++row_ + 1 < cycle.time_s.size()) continue;
    lap_start_us_ = row_us(std::exchange(row_, 0));
    if (++lap_ == port.params<ProfileParams>().repeat) return finish(port);
  }
  const std::vector<double>& values = cycle.current_a.empty() ? cycle.speed : cycle.current_a;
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
  if (cycle.current_a.empty()) {
    port.publish(MotorRamp{0, static_cast<std::uint32_t>(ticks * dt_us), from, to});
    follow_grade(port);
  } else {
    port.publish(PackLoad{from, (to - from) / to_seconds(ticks)});
  }
  ramp_end_tick_ = port.tick() + ticks;
  port.wake_in(watches_current_ ? 1 : ticks);
}

void Profile::follow_grade(Port& port) {
  const DriveCycle& cycle = cycle_of(port.scenario());
  if (cycle.grade_percent.empty()) return;
  const double mean_percent = (cycle.grade_percent[row_] + cycle.grade_percent[row_ + 1]) / 2;
  if (std::exchange(grade_percent_, mean_percent) != mean_percent)
    port.publish(Slope{mean_percent, true});
}

void Profile::on(const MotorHandover& handover, Port& port) {
  if (handover.from.view() != name) return;
  Tick& lost_tick = port.edit(port.vehicle.schedule).lost_tick;
  lost_tick = std::min(lost_tick, port.tick());
  port.log(Severity::Warn, "ends early: {}", why_lost(handover.to.view()));
  finish(port);
}

void Profile::finish(Port& port) {
  is_running_ = false;
  measure_tracking(false, port);
  if (is_set(grade_percent_)) port.publish(Slope{});
  if (is_on_bench(port.scenario())) port.publish(PackLoad{});
  port.sleep();
}

}  // namespace simrun
