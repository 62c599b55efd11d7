#include "models/physics/drive_warnings.hpp"

#include "models/physics/cell_params.hpp"
#include "models/physics/drivetrain.hpp"

namespace simrun {
namespace {

bool has_no_power(const DriveWarnings::Port& port) {
  return port.params<DrivetrainParams>().max_power_w == 0 ||
         port.params<CellParams>().max_discharge_a == 0;
}

}  // namespace

void DriveWarnings::watch(Port& port) {
  watch_profile(port);
  if (!may_lose_control(port)) return;
  watch_for_stall(port);
  watch_for_runaway(port);
  port.wake_in(ticks_per_s);
}

void DriveWarnings::on_road_change(bool grade_overrides_slope, Port& port) {
  if (grade_overrides_slope && !std::exchange(has_hidden_slope_, true)) {
    port.log(Severity::Warn,
             "incline_percent = {:g} has no effect while the profile or route gives its own grade",
             port.vehicle.surroundings.incline_percent);
  }
  if (may_lose_control(port)) port.wake_in(1);
}

void DriveWarnings::on_extra_load(Port& port) {
  const auto& plant = port.vehicle.plant;
  const double wanted_w = plant.constants.traction.auxiliary_w;
  const double most_w =
      plant.constants.circuit.supply(plant.circuit, plant.now.soc_percent).max_w();
  if (wanted_w <= most_w || port.vehicle.is_pack_empty()) return;
  if (std::exchange(has_unserved_load_, true)) return;
  port.log(Severity::Warn,
           "the pack can give {:.1f} W, less than the {:g} W of the extra load and auxiliary_w",
           most_w, wanted_w);
}

// This follows from the road alone, so an ordinary run is never interrupted to check it.
bool DriveWarnings::may_lose_control(const Port& port) const {
  if (has_stalled_ && has_run_away_) return false;
  const auto& traction = port.constants().traction;
  return std::abs(traction.slope_n) + traction.rolling_n >= traction.grip_n || has_no_power(port);
}

void DriveWarnings::renew_tolerance(Port& port) const {
  if (has_missed_ || port.vehicle.schedule.end_tick == 0) return;
  port.wake_outside(plant::state_of<plant::SpeedTracking>(port.vehicle.plant).error_mps, 0,
                    port.constants().traction.speed_tolerance_mps);
}

void DriveWarnings::watch_profile(Port& port) {
  if (has_missed_) return;
  const auto& tracking = plant::state_of<plant::SpeedTracking>(port.vehicle.plant);
  has_missed_ = tracking.error_mps > port.constants().traction.speed_tolerance_mps;
  if (!has_missed_) return renew_tolerance(port);
  const double target_mps = port.vehicle.plant.drive_now.target_speed_mps;
  port.log(Severity::Warn,
           "cannot follow its profile: {:.2f} m/s where {:.2f} m/s is asked for{}; "
           "profile_missed_s says for how long",
           port.now().speed_mps, target_mps + std::copysign(tracking.clamped_mps, target_mps),
           tracking.clamped_mps > 0 ? ", which is above the motor's limit" : "");
}

void DriveWarnings::watch_for_stall(Port& port) {
  const auto& traction = port.constants().traction;
  const double target_mps = port.vehicle.plant.drive_now.target_speed_mps;
  if (has_stalled_ || port.now().speed_mps != 0 || target_mps == 0) return;
  const double needed_n = traction.rolling_n + traction.slope_n * std::copysign(1.0, target_mps);
  if (needed_n >= traction.grip_n) {
    has_stalled_ = true;
    port.log(Severity::Warn,
             "stalled: moving off on a slope of {:g} % takes {:.1f} N, and surface_friction = {:g} "
             "gives {:.1f} N",
             traction.incline_percent, needed_n, port.vehicle.surroundings.surface_friction,
             traction.grip_n);
  } else if (has_no_power(port)) {
    has_stalled_ = true;
    port.log(Severity::Warn, "stalled: drivetrain.max_power_w or cell.max_discharge_a is 0");
  }
}

void DriveWarnings::watch_for_runaway(Port& port) {
  const auto& traction = port.constants().traction;
  const double speed_mps = port.now().speed_mps;
  const double target_mps = port.vehicle.plant.drive_now.target_speed_mps;
  const double way = std::copysign(1.0, speed_mps);
  const double pull_n =
      -traction.slope_n * way - traction.rolling_n -
      traction.drag_n_per_mps2 * speed_mps * speed_mps -
      plant::constants_of<plant::LinearDrag>(port.vehicle.plant).n_per_mps * std::abs(speed_mps);
  const bool is_too_fast =
      speed_mps != 0 && (speed_mps - target_mps) * way > traction.speed_tolerance_mps;
  if (!is_too_fast || pull_n <= traction.grip_n || std::exchange(has_run_away_, true)) return;
  port.log(Severity::Warn,
           "runs away: {:.2f} m/s and gaining where {:.2f} m/s is asked for, as surface_friction "
           "= {:g} cannot hold it on a slope of {:g} %",
           speed_mps, target_mps, port.vehicle.surroundings.surface_friction,
           traction.incline_percent);
}

}  // namespace simrun
