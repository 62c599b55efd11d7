#include "models/calibration/trip_response.hpp"

#include <cmath>
#include <utility>

namespace simrun::fit {
namespace {

constexpr double least_window_s = 1.5;

// A row is cut into pieces until the speed changes by no more than this share within each.
constexpr double most_change = 0.25;
constexpr double most_pieces = 6;

/// What depends on the ambient temperature, which seldom changes from one piece to the next.
struct AmbientTerms {
  AmbientTerms(const DrivetrainParams& of, double empty_kg, double at_c)
      : temp_c(at_c),
        rolling_share(of.rolling_share(empty_kg, at_c)),
        drag_n_per_mps2(of.drag_n_per_mps2(at_c)),
        steady_w(of.auxiliary_w + of.climate_w(at_c)) {}

  double temp_c;
  double rolling_share;
  double drag_n_per_mps2;
  double steady_w;
};

}  // namespace

TripResponse::TripResponse(const Trip& trip, const KnownVehicle& known)
    : empty_kg_(known.drivetrain.mass_kg + known.pack_kg) {
  const DriveCycle& cycle = trip.cycle;
  const double payload_kg = is_set(trip.payload_kg) ? trip.payload_kg : known.drivetrain.payload_kg;
  Window window;
  for (std::size_t row = 0; row + 1 < cycle.time_s.size(); ++row) {
    const double step_s = cycle.time_s[row + 1] - cycle.time_s[row];
    if (step_s > 0) add_pieces(trip, row, empty_kg_ + payload_kg, known.ambient_c);
    window.end_piece = pieces_.size();
    window.duration_s += step_s;
    window.measured_j += Trip::mean(cycle.measured_power_w, row) * step_s;
    if (window.duration_s >= least_window_s) windows_.push_back(std::exchange(window, {}));
  }
  if (window.duration_s > 0) windows_.push_back(window);
}

void TripResponse::add_pieces(const Trip& trip, std::size_t row, double mass_kg,
                              double usual_ambient_c) {
  const DriveCycle& cycle = trip.cycle;
  const double step_s = cycle.time_s[row + 1] - cycle.time_s[row];
  const double from_mps = cycle.speed[row];
  const double gain_mps = cycle.speed[row + 1] - from_mps;
  const double scale_mps = std::max(std::abs(from_mps + gain_mps / 2), 1e-9);
  const double count =
      std::clamp(std::ceil(std::abs(gain_mps) / scale_mps / most_change), 1.0, most_pieces);
  const double grade = trip.grade_percent(row) / 100;
  const double weight_n = mass_kg * gravity_mps2 / std::sqrt(1 + grade * grade);
  const double forward_n = mass_kg * gain_mps / step_s + weight_n * grade;
  for (int piece = 0; piece < count; ++piece) {
    const double speed_mps = from_mps + gain_mps * (piece + 0.5) / count;
    pieces_.push_back({.duration_s = step_s / count,
                       .speed_mps = std::abs(speed_mps),
                       .inertia_and_slope_n = speed_mps < 0 ? -forward_n : forward_n,
                       .weight_n = weight_n,
                       .yaw_rate_rad_s = std::abs(Trip::mean(cycle.yaw_rate_rad_s, row)),
                       .ambient_c = Trip::mean(cycle.ambient_c, row, usual_ambient_c),
                       .extra_load_w = Trip::mean(cycle.extra_load_w, row)});
  }
}

std::vector<double> TripResponse::energies_j(const DrivetrainParams& params) const {
  const double linear_n_per_mps = or_zero(params.road_load_b_n_per_mps);
  const double skid_resistance = or_zero(params.skid_resistance);
  const double half_track_m = or_zero(params.track_width_m) / 2;
  const double fade_per_m = or_zero(1 / params.skid_fade_radius_m);
  const double copper_w_per_n2 = or_zero(params.copper_loss_w_per_n2);
  const double max_regen_n = is_set(params.max_regen_n) ? params.max_regen_n : 1e30;
  const double inverse_efficiency = 1 / params.efficiency;
  AmbientTerms ambient(params, empty_kg_, pieces_.front().ambient_c);

  const auto power_w = [&](const Piece& at) {
    if (at.ambient_c != ambient.temp_c) ambient = AmbientTerms(params, empty_kg_, at.ambient_c);
    const double speed = at.speed_mps;
    const double road_n = ambient.rolling_share * at.weight_n +
                          (linear_n_per_mps + ambient.drag_n_per_mps2 * speed) * speed;
    double motor_n = speed > 0 ? at.inertia_and_slope_n + road_n : 0;
    const double turn = at.yaw_rate_rad_s;
    const double skid_n =
        turn > 0 ? skid_resistance * at.weight_n * turn / (turn + speed * fade_per_m) : 0;
    const double wheel_w = motor_n * speed + skid_n * turn * half_track_m;
    double electric_w = wheel_w * inverse_efficiency;
    if (wheel_w < 0) {
      const double shaft_w =
          std::max({wheel_w * params.regen_fraction, -params.max_regen_w, -max_regen_n * speed});
      motor_n += (shaft_w - wheel_w) / speed;
      electric_w = shaft_w * params.efficiency;
    }
    return electric_w + copper_w_per_n2 * (motor_n * motor_n + skid_n * skid_n) + ambient.steady_w +
           at.extra_load_w;
  };

  std::vector<double> energies;
  energies.reserve(windows_.size());
  std::size_t piece = 0;
  for (const Window& window : windows_) {
    double energy_j = 0;
    for (; piece < window.end_piece; ++piece) {
      energy_j += power_w(pieces_[piece]) * pieces_[piece].duration_s;
    }
    energies.push_back(energy_j);
  }
  return energies;
}

}  // namespace simrun::fit
