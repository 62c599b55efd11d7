#include "cli/commands/fit/vehicle_verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/console/console.hpp"
#include "cli/console/fit_text.hpp"
#include "engine/core/error.hpp"

namespace simrun::fit {
namespace {

// Shares of the energy that passes through the pack in a trip, either way.
constexpr double limited_share = 0.02;
constexpr double poor_energy_share = 0.25;

// The RMS error over the RMS of the measured power. A model that always gave 0 would have 1.
constexpr double useless_power_share = 0.75;

struct PowerSums {
  double throughput_j = 0;
  double rms_w = 0;
};

PowerSums sums_of(const DriveCycle& cycle) {
  PowerSums sums;
  for (std::size_t row = 0; row + 1 < cycle.time_s.size(); ++row) {
    const double power_w = Trip::mean(cycle.measured_power_w, row);
    const double step_s = cycle.time_s[row + 1] - cycle.time_s[row];
    sums.throughput_j += std::abs(power_w) * step_s;
    sums.rms_w += power_w * power_w * step_s;
  }
  sums.rms_w = std::sqrt(sums.rms_w / cycle.time_s.back());
  return sums;
}

std::string remarks_of(const TripReplay& replay) {
  std::string text;
  for (const std::string& warning : replay.warnings) text += "; " + warning;
  return text;
}

void judge_trip(const TripReplay& replay, double unlimited_energy_j) {
  const std::string file = one_line(replay.trip->file);
  if (!is_set(replay.rms_power_error_w)) {
    throw InputError(
        fmt::format("{}: the base vehicle cannot finish this trip{}. Nothing was written", file,
                    remarks_of(replay)));
  }
  const double throughput_j = sums_of(replay.trip->cycle).throughput_j;
  const double limited_j = replay.energy_j.back() - unlimited_energy_j;
  if (std::abs(limited_j) > limited_share * throughput_j) {
    print_warning(fmt::format(
        "{}: limits of the base, which the fit does not see, change the energy by {:+.3g} Wh{}",
        file, limited_j / 3600,
        replay.missed_s > 0 ? remarks_of(replay)
                            : "; check those on charging, initial_soc_percent and the yaw rate"));
  } else if (std::abs(replay.energy_j.back() - replay.measured_energy_j) >
             poor_energy_share * throughput_j) {
    print_warning(fmt::format(
        "{}: the model misses its energy by {:+.0f} %; check its units, and whether its ground, "
        "payload and loads are like those of the other trips",
        file, replay.energy_error_percent));
  }
}

void warn_of_loads(const VehicleFit& fit, const DrivetrainParams& base) {
  if (fit.range.has_extra_load &&
      or_zero(base.heating_w_per_k) + or_zero(base.cooling_w_per_k) > 0) {
    print_warning(
        "the base has heating or cooling, and the trips an extra load; if that is the same "
        "power, it counts twice. --extra-load none leaves the column out");
  }
}

/// A column that only some trips have was most likely lost from the others, or not recognised.
void warn_of_uneven_columns(const KnownVehicle& known, std::span<const TripReplay> replays) {
  const auto check = [&](std::string_view what, std::string_view instead, auto... columns) {
    const auto lacks = [&](const TripReplay& replay) {
      return ((replay.trip->cycle.*columns).empty() && ...);
    };
    if (std::ranges::all_of(replays, lacks)) return;
    for (const TripReplay& replay : replays) {
      if (!lacks(replay)) continue;
      print_warning(fmt::format("{} has no {}, unlike other trips, so it is taken to be {}",
                                one_line(replay.trip->file), what, instead));
    }
  };
  check("extra load", "0", &DriveCycle::extra_load_w);
  check("yaw rate", "0", &DriveCycle::yaw_rate_rad_s);
  check("slope", "flat", &DriveCycle::grade_percent, &DriveCycle::segment_grade_percent);
  check("ambient temperature", fmt::format("{:g} degC; see --ambient", known.ambient_c),
        &DriveCycle::ambient_c);
}

}  // namespace

void judge_vehicle(const VehicleFit& fit, const KnownVehicle& known,
                   std::span<const TripReplay> replays) {
  double fitted = 0;
  double power_share = 0;
  for (std::size_t index = 0; index < replays.size(); ++index) {
    const TripReplay& replay = replays[index];
    judge_trip(replay, fit.unlimited_energy_j[index]);
    if (replay.trip->is_held_out) continue;
    ++fitted;
    power_share += replay.rms_power_error_w / sums_of(replay.trip->cycle).rms_w;
  }
  if (!(power_share / fitted <= useless_power_share)) {
    throw InputError(fmt::format(
        "the model cannot follow the trips: its RMS error is {:.0f} % of their RMS power. Check "
        "the columns, units and sign, and the base's mass and limits. Nothing was written",
        100 * power_share / fitted));
  }
  for (const VehicleValue& value : fit.values) {
    if (!value.contradicts_base) continue;
    print_warning(fmt::format(
        "{} comes out as {:.4g}, far from the base's {:.4g}; check that, the mass and the units",
        value.estimate.key, value.estimate.value, value.estimate.prior));
  }
  warn_of_loads(fit, known.drivetrain);
  warn_of_uneven_columns(known, replays);
  if (fitted == 1) {
    print_warning(
        "one trip is too little: its wind, slope and loads pass for the vehicle's own, so expect "
        "errors of 10 % or more on others. Fit several that differ in speed and temperature");
  }
}

}  // namespace simrun::fit
