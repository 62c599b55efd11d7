#include "cli/console/vehicle_fit_text.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/console/fit_text.hpp"

namespace simrun::fit {
namespace {

using Source = VehicleValue::Source;

std::string_view bare_key(const VehicleValue& value) {
  return value.estimate.key.substr(value.estimate.key.find('.') + 1);
}

std::string shown(double value) { return is_set(value) ? fmt::format("{:.5g}", value) : "none"; }

std::string mean_error(std::span<const TripReplay> replays, bool of_held_out) {
  double count = 0;
  double size = 0;
  double bias = 0;
  for (const TripReplay& replay : replays) {
    if (replay.trip->is_held_out != of_held_out || !is_set(replay.energy_error_percent)) continue;
    ++count;
    size += std::abs(replay.energy_error_percent);
    bias += replay.energy_error_percent;
  }
  if (count == 0) return "";
  return fmt::format("mean error in energy, {}: {:.1f} %, with a bias of {:+.1f} %\n",
                     of_held_out ? "held out" : "fitted", size / count, bias / count);
}

}  // namespace

std::string verdict(const VehicleValue& value) {
  if (value.source == Source::Fitted) return verdict(value.estimate);
  return fmt::format("{}: {}", value.source == Source::Base ? "held as in the base" : "assumed",
                     value.estimate.why_held);
}

std::string fragment_keys(const VehicleFit& fit) {
  std::string text = "fragment = true\n\n# \"Within x1.2\" is a standard error.\n[drivetrain]\n";
  std::string held;
  for (const VehicleValue& value : fit.values) {
    if (value.source == Source::Base) {
      held += fmt::format("#   {}: {}\n", bare_key(value), value.estimate.why_held);
    } else {
      const std::string line = fmt::format("{} = {}", bare_key(value), shown(value.estimate.value));
      text += fmt::format("{:<34} # {}\n", line, verdict(value));
    }
  }
  const TripRange& range = fit.range;
  text += "\n# What the trips covered. Beyond that the vehicle is extrapolated.\n";
  if (range.min_temp_c <= range.max_temp_c) {
    text += fmt::format("fitted_min_temp_c = {:g}\nfitted_max_temp_c = {:g}\n",
                        std::floor(range.min_temp_c) + 0.0, std::ceil(range.max_temp_c) + 0.0);
  }
  text += fmt::format("fitted_max_speed_mps = {:g}\nfitted_max_power_w = {:.0f}\n",
                      std::ceil(100 * range.max_speed_mps) / 100, std::ceil(range.max_power_w));
  return text + "\n# Held as in the base:\n" + held;
}

std::string fragment_heading(std::span<const TripReplay> replays, std::string_view credit) {
  return heading_comment(
      "From `simrun fit vehicle`; name it after its base in `extends`. Its errors:",
      error_table(replays), credit);
}

std::string error_table(std::span<const TripReplay> replays) {
  constexpr std::string_view layout = "{:<9}{:>8}{:>8}{:>13}{:>10}{:>9}{:>9}  {}\n";
  std::string text =
      fmt::format(layout, "use", "s", "km", "measured Wh", "model Wh", "error %", "RMS W", "trip");
  for (const TripReplay& replay : replays) {
    const Trip& trip = *replay.trip;
    const int decimals = std::abs(replay.measured_energy_j) < 3.6e5 ? 3 : 0;
    text += fmt::format(
        layout, trip.is_held_out ? "held out" : "fitted", figure(trip.cycle.time_s.back(), 0),
        figure(replay.distance_m / 1000, 3), figure(replay.measured_energy_j / 3600, decimals),
        figure(replay.energy_j.back() / 3600, decimals), figure(replay.energy_error_percent, 1),
        figure(replay.rms_power_error_w, 1), one_line(trip.file));
  }
  return text + mean_error(replays, false) + mean_error(replays, true);
}

std::string estimate_table(const VehicleFit& fit) {
  std::string text;
  for (const VehicleValue& value : fit.values) {
    text += fmt::format("{:<35}{:<12}{}\n", value.estimate.key, shown(value.estimate.value),
                        verdict(value));
  }
  return text;
}

}  // namespace simrun::fit
