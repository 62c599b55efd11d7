#include "models/physics/fitted_range.hpp"

#include "engine/scenario/program.hpp"
#include "models/physics/battery.hpp"
#include "models/physics/cell.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/pack.hpp"

namespace simrun {
namespace {

// A fit does not fail at the very edge of its data, and a replay of its own logs should be quiet.
constexpr double margin_k = 2;
constexpr double margin_share = 0.1;
constexpr double least_margin_c_rate = 0.05;

/// A value of the plant, and the limits that it had in the data. Either may be unset.
struct DataRange {
  bool is_of_cell;
  std::string_view quantity;
  std::string_view unit;
  const double& value;
  double low;
  double high;
  double low_margin;
  double high_margin;

  [[nodiscard]] double lowest() const { return is_set(low) ? low - low_margin : -infinity; }
  [[nodiscard]] double highest() const { return is_set(high) ? high + high_margin : infinity; }
};

std::array<DataRange, FittedRange::range_count> ranges_of(const FittedRange::Port& port) {
  static constexpr DrivetrainParams unfitted;
  const auto& cell = port.params<CellParams>();
  const auto& drive = port.vehicle.dynamics.has_mass ? port.params<DrivetrainParams>() : unfitted;
  const Signals<double>& now = port.now();
  const double one_c_a = cell.capacity_ah * port.params<BatteryParams>().cells_in_parallel;
  const auto margin_a = [&](double c_rate) {
    return std::max(c_rate * margin_share, least_margin_c_rate) * one_c_a;
  };
  const double top_mps = drive.fitted_max_speed_mps;
  return {{{true, "temperature", "degC", now.battery_temp_c, cell.fitted_min_temp_c,
            cell.fitted_max_temp_c, margin_k, margin_k},
           {true, "current", "A", now.current_a, 0 - cell.fitted_charge_c_rate * one_c_a,
            cell.fitted_discharge_c_rate * one_c_a, margin_a(cell.fitted_charge_c_rate),
            margin_a(cell.fitted_discharge_c_rate)},
           {false, "ambient temperature", "degC", now.ambient_temp_c, drive.fitted_min_temp_c,
            drive.fitted_max_temp_c, margin_k, margin_k},
           {false, "speed", "m/s", now.speed_mps, -top_mps, top_mps, top_mps * margin_share,
            top_mps * margin_share},
           {false, "power", "W", plant::state_of<plant::PowerMeter>(port.vehicle.plant).power_w,
            unset, drive.fitted_max_power_w, 0, drive.fitted_max_power_w * margin_share}}};
}

struct HasCellRange {};
struct HasVehicleRange {};

}  // namespace

void FittedRange::read_files(FileReading& reading) {
  if (gives_any(reading.draft(), "cell",
                {"fitted_min_temp_c", "fitted_max_temp_c", "fitted_discharge_c_rate",
                 "fitted_charge_c_rate"})) {
    reading.attach(HasCellRange{});
  }
  if (gives_any(reading.draft(), "drivetrain",
                {"fitted_min_temp_c", "fitted_max_temp_c", "fitted_max_speed_mps",
                 "fitted_max_power_w"})) {
    reading.attach(HasVehicleRange{});
  }
}

// A [pack] brings the range of a shipped cell, which is filled in only later.
bool FittedRange::used(const Scenario& scenario) {
  return Pack::used(scenario) ||
         (Cell::used(scenario) && scenario.attachment<HasCellRange>() != nullptr) ||
         (Drivetrain::used(scenario) && scenario.attachment<HasVehicleRange>() != nullptr);
}

void FittedRange::configure(Port& port) {
  port.edit(plant::constants_of<plant::PowerMeter>(port.vehicle.plant)) = {
      is_set(port.params<DrivetrainParams>().fitted_max_power_w) ? 1.0 : 0.0};
}

void FittedRange::watch(Port& port) {
  port.sleep();
  const auto ranges = ranges_of(port);
  for (std::size_t index = 0; index < ranges.size(); ++index) {
    const DataRange& range = ranges[index];
    if (has_left_[index]) continue;
    const bool is_below = range.value < range.lowest();
    has_left_[index] = is_below || range.value > range.highest();
    if (!has_left_[index]) {
      port.wake_outside(range.value, range.lowest(), range.highest());
      continue;
    }
    double& first_s =
        range.is_of_cell ? first_left_.cell_out_of_range_s : first_left_.vehicle_out_of_range_s;
    if (!is_set(first_s)) first_s = to_seconds(port.tick());
    port.log(Severity::Warn,
             "the {}'s {} is {:.4g} {}, and the data of the {} fit go {} to {:.4g} {}",
             range.is_of_cell ? "pack" : "vehicle", range.quantity, range.value, range.unit,
             range.is_of_cell ? "cell's" : "vehicle's", is_below ? "down" : "up",
             is_below ? range.low : range.high, range.unit);
  }
}

}  // namespace simrun
