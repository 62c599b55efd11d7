#include "models/control/profile/profile.hpp"

#include <numeric>

#include "engine/scenario/program.hpp"
#include "models/physics/battery.hpp"
#include "models/physics/cell.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/kinematics.hpp"
#include "models/physics/protection.hpp"

namespace simrun {
namespace {

// The longest ramp, chosen so that it fits into a MotorRamp.
constexpr Tick longest_ramp_ticks = 3600 * ticks_per_s;

// A difference in current, voltage or charge that is this small is only rounding.
constexpr double mere_rounding = 1e-6;

// Names the limit that held the last step's current short of what was asked for.
std::string_view limit_reached(const plant::Plant<double>& plant, bool is_charge) {
  const Signals<double>& now = plant.now;
  if (is_charge) {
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

// The factor from the table's values to rpm, amperes or watts.
double scale_of(const Profile::Port& port) {
  const auto& params = port.params<ProfileParams>();
  if (!params.power.empty()) return params.power_scale;
  if (is_on_bench(port.scenario())) return params.current_scale;
  return params.speed_scale /
         (cycle_of(port.scenario()).speed_is_rpm ? 1 : port.vehicle.mps_per_rpm());
}

double measured_scale_of(const Profile::Port& port) {
  const auto& params = port.params<ProfileParams>();
  return params.measured_power.empty() ? 0 : params.power_scale;
}

void measure_tracking(bool is_measured, Profile::Port& port) {
  port.edit(plant::constants_of<plant::SpeedTracking>(port.vehicle.plant)) = {is_measured ? 1.
                                                                                          : 0.};
}

/// A value that changes linearly over some steps.
struct Ramp {
  double from = 0;
  double to = 0;
  Tick ticks = 1;

  [[nodiscard]] double per_tick() const { return (to - from) / static_cast<double>(ticks); }
  /// Each step takes the value of its middle, which makes the energy exact.
  [[nodiscard]] double first_step() const { return from + per_tick() / 2; }
};

void load_by_power(const Ramp& power_w, Profile::Port& port) {
  const auto& plant = port.vehicle.plant;
  port.edit(plant::constants_of<plant::PowerLoad>(plant)) = {power_w.per_tick()};
  port.edit(plant::state_of<plant::PowerLoad>(plant)) = {power_w.first_step()};
}

void compare_with(const Ramp& power_w, Profile::Port& port) {
  const auto& plant = port.vehicle.plant;
  port.edit(plant::constants_of<plant::PowerComparison>(plant)) = {1, power_w.per_tick()};
  port.edit(plant::state_of<plant::PowerComparison>(plant)).measured_w = power_w.first_step();
}

void refuse_contradictions(const Scenario& scenario) {
  const auto& params = scenario.params<ProfileParams>();
  const auto refuse_if = [](bool is_wrong, std::string_view key, const Text<64>& column,
                            const char* problem) {
    if (is_wrong && !column.empty()) throw KeyError(fmt::format("profile.{}", key), problem);
  };
  const char* const needs_circuit = R"(needs model = "circuit" in [battery])";
  refuse_if(!params.speed.empty(), "current", params.current, "cannot go with speed");
  refuse_if(!params.speed.empty(), "power", params.power,
            "cannot go with speed; to compare a trip with it, name it as measured_power");
  refuse_if(!params.current.empty(), "power", params.power, "cannot go with current");
  refuse_if(!params.grade.empty(), "elevation", params.elevation, "cannot go with grade");
  refuse_if(!Cell::used(scenario), "current", params.current, needs_circuit);
  refuse_if(!Cell::used(scenario), "power", params.power, needs_circuit);
  refuse_if(!Cell::used(scenario), "measured_power", params.measured_power, needs_circuit);
  const bool is_bench = is_on_bench(scenario);
  const char* const needs_mass = is_bench ? "cannot go with a test bench" : "needs a [drivetrain]";
  refuse_if(is_bench, "yaw_rate", params.yaw_rate, needs_mass);
  refuse_if(!Drivetrain::used(scenario), "extra_load", params.extra_load, needs_mass);
  refuse_if(!Drivetrain::used(scenario), "elevation", params.elevation, needs_mass);
}

}  // namespace

void Profile::read_files(FileReading& reading) {
  const Scenario& scenario = reading.scenario();
  if (!used(scenario)) return;
  Draft& draft = reading.draft();
  const auto& params = scenario.params<ProfileParams>();
  if (!params.current.empty() || !params.power.empty()) reading.attach(TestBench{});
  refuse_contradictions(scenario);
  const Inputs::File& file = draft.inputs.at(params.file.view());
  DriveCycle cycle = read_drive_cycle(
      *file.bytes, file.path,
      {params.time.view(), params.speed.view(), params.grade.view(), params.time_unit.view(),
       params.speed_unit.view(), params.grade_unit.view(), Drivetrain::used(scenario),
       params.current.view(), params.current_unit.view(), params.sheet.view(), params.power.view(),
       params.power_unit.view(), params.yaw_rate.view(), params.extra_load.view(),
       params.ambient.view(), params.elevation.view(), params.measured_power.view()},
      draft.warnings);
  // Published cycles fill the column with zeros where they have nothing to say of slope.
  if (std::ranges::all_of(cycle.grade_percent, [](double grade) { return grade == 0; })) {
    cycle.grade_percent.clear();
  }
  if (length_s(cycle, params) > max_time_s || cycle.time_s.back() < dt_s) {
    throw KeyError("profile.file", fmt::format("must last from {} to {:.0f} s, not {} s", dt_s,
                                               max_time_s, length_s(cycle, params)));
  }
  if (!cycle.ambient_c.empty()) reading.attach(FirstAmbient{cycle.ambient_c.front()});
  if (!cycle.extra_load_w.empty()) reading.attach(WillSend<ExtraLoad>{});
  reading.attach(std::move(cycle));
  if (draft.root.find("duration_s") == nullptr) reading.will_derive<RunSettings>();
}

void Profile::derive_values(Scenario& scenario) {
  double& duration_s = scenario.edit_params<RunSettings>().duration_s;
  if (is_set(duration_s)) return;
  duration_s = length_s(cycle_of(scenario), scenario.params<ProfileParams>());
}

void Profile::review_scenario(const Scenario& scenario, Draft& draft) {
  const DriveCycle& cycle = cycle_of(scenario);
  double fastest_rad_s = 0;
  for (const double rate : cycle.yaw_rate_rad_s)
    fastest_rad_s = std::max(fastest_rad_s, std::abs(rate));
  const double limit_rad_s = scenario.params<VehicleParams>().max_yaw_rate_rad_s;
  if (fastest_rad_s > limit_rad_s) {
    warn_at("profile.yaw_rate",
            fmt::format("reaches {:.4g} rad/s, and is clamped to vehicle.max_yaw_rate_rad_s = {:g}",
                        fastest_rad_s, limit_rad_s),
            draft);
  }
  if (!cycle.measured_power_w.empty() && cycle.yaw_rate_rad_s.empty() &&
      Drivetrain::used(scenario) && scenario.params<DrivetrainParams>().skid_resistance > 0) {
    warn_at("profile.measured_power",
            "is compared with a run that leaves out the trip's turns, though the vehicle skids; "
            "name their column as profile.yaw_rate",
            draft);
  }
  const double measured_sum_w =
      std::accumulate(cycle.measured_power_w.begin(), cycle.measured_power_w.end(), 0.0);
  if (!is_on_bench(scenario) && measured_sum_w * scenario.params<ProfileParams>().power_scale < 0) {
    warn_at("profile.measured_power",
            "charges the pack on the whole; positive discharges, and power_scale can turn the sign",
            draft);
  }
}

void Profile::start(Port& port) {
  is_running_ = true;
  watches_current_ = is_on_bench(port.scenario());
  if (!is_on_bench(port.scenario())) {
    const double whole_s = length_s(cycle_of(port.scenario()), port.params<ProfileParams>());
    port.edit(port.vehicle.schedule).end_tick =
        to_ticks(std::min(whole_s, port.params<RunSettings>().duration_s));
    measure_tracking(true, port);
  }
  renew_scales(port);
  send_ramp(port);
}

// Returns whether either has changed.
bool Profile::renew_scales(const Port& port) {
  const std::pair before{scale_, measured_scale_};
  scale_ = scale_of(port);
  measured_scale_ = measured_scale_of(port);
  return before != std::pair{scale_, measured_scale_};
}

// The rest of the present row gets the new scale too, since a row may last for hours.
void Profile::react_to_change(Port& port) {
  if (renew_scales(port) && is_running_) send_ramp(port);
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
  const bool is_power = !port.params<ProfileParams>().power.empty();
  const double wanted = is_power ? plant::state_of<plant::PowerLoad>(plant).power_w -
                                       plant::constants_of<plant::PowerLoad>(plant).w_per_tick
                                 : plant::state_of<plant::BenchLoad>(plant).current_a -
                                       plant::constants_of<plant::BenchLoad>(plant).a_per_tick;
  const double given = plant.now.current_a * (is_power ? plant.now.voltage_v : 1);
  if (std::abs(wanted - given) <= mere_rounding * (1 + std::abs(wanted))) return;
  watches_current_ = false;
  // A pack that is cut off has reported that itself.
  if (port.vehicle.is_pack_empty() && port.params<BatteryParams>().stop_when_empty) return;
  port.log(Severity::Warn,
           "{0} limits the {1} to {2:.4g} {4} where {3:.4g} {4} is asked for; positive {5} "
           "discharges, and profile.{5}_scale can turn the sign",
           limit_reached(plant, wanted < 0), wanted < 0 ? "charge" : "discharge", std::abs(given),
           std::abs(wanted), is_power ? "W" : "A", is_power ? "power" : "current");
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
  const std::int64_t start_us = row_us(row_);
  const std::int64_t end_us = row_us(row_ + 1);
  const Tick ticks = std::min(tick_at_us(end_us - dt_us / 2) - port.tick(), longest_ramp_ticks);
  const auto ramp_of = [&](const std::vector<double>& values, double scale) {
    const auto value_at = [&](std::int64_t us) {
      const double share =
          static_cast<double>(us - start_us) / static_cast<double>(end_us - start_us);
      return (values[row_] + (values[row_ + 1] - values[row_]) * share) * scale;
    };
    return Ramp{value_at(now_us), value_at(now_us + ticks * dt_us), ticks};
  };
  if (!cycle.speed.empty()) {
    const Ramp rpm = ramp_of(cycle.speed, scale_);
    port.publish(MotorRamp{0, static_cast<std::uint32_t>(ticks * dt_us), rpm.from, rpm.to});
  } else if (!cycle.current_a.empty()) {
    const Ramp current_a = ramp_of(cycle.current_a, scale_);
    port.publish(PackLoad{current_a.from, (current_a.to - current_a.from) / to_seconds(ticks)});
  } else {
    load_by_power(ramp_of(cycle.power_w, scale_), port);
  }
  if (!cycle.measured_power_w.empty()) {
    compare_with(ramp_of(cycle.measured_power_w, measured_scale_), port);
  }
  send_conditions(cycle, port);
  ramp_end_tick_ = port.tick() + ticks;
  port.wake_in(watches_current_ ? 1 : ticks);
}

// Each holds the mean of the segment's two rows, and is sent only when it changes.
void Profile::send_conditions(const DriveCycle& cycle, Port& port) {
  const auto renew = [&](double& sent, const std::vector<double>& values) {
    if (values.empty()) return false;
    const double mean = (values[row_] + values[row_ + 1]) / 2;
    return std::exchange(sent, mean) != mean;
  };
  if (renew(grade_percent_, cycle.grade_percent)) port.publish(Slope{grade_percent_, true});
  if (!cycle.segment_grade_percent.empty()) {
    const double percent = cycle.segment_grade_percent[row_];
    if (std::exchange(grade_percent_, percent) != percent) port.publish(Slope{percent, true});
  }
  if (renew(yaw_rate_rad_s_, cycle.yaw_rate_rad_s)) port.publish(Steering{yaw_rate_rad_s_});
  if (renew(extra_load_w_, cycle.extra_load_w)) port.publish(ExtraLoad{extra_load_w_});
  if (renew(ambient_c_, cycle.ambient_c)) port.publish(Ambient{ambient_c_});
}

void Profile::on(const MotorHandover& handover, Port& port) {
  if (handover.from.view() != name) return;
  Tick& lost_tick = port.edit(port.vehicle.schedule).lost_tick;
  lost_tick = std::min(lost_tick, port.tick());
  port.log(Severity::Warn, "ends early: {}", why_lost(handover.to.view()));
  // The motor has ended the turn, and its new commander may be steering already.
  yaw_rate_rad_s_ = unset;
  finish(port);
}

void Profile::finish(Port& port) {
  is_running_ = false;
  measure_tracking(false, port);
  if (is_set(grade_percent_)) port.publish(Slope{});
  if (is_set(yaw_rate_rad_s_)) port.publish(Steering{});
  if (is_set(extra_load_w_)) port.publish(ExtraLoad{});
  if (!cycle_of(port.scenario()).current_a.empty()) port.publish(PackLoad{});
  load_by_power({}, port);
  port.edit(plant::constants_of<plant::PowerComparison>(port.vehicle.plant)) = {};
  port.sleep();
}

}  // namespace simrun
