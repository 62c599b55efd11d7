// The keys of a drivetrain that trips may determine, each with what is believed of it beforehand.
#pragma once

#include "models/calibration/estimator.hpp"
#include "models/calibration/trip_response.hpp"

namespace simrun::fit {

struct VehicleTerm {
  enum class Kind : std::uint8_t {
    Known,     ///< The prior is the base's value.
    Optional,  ///< The base lacks it. It is added only if the trips need it.
    SkidShape  ///< The base lacks it, and it is added whenever skidding is.
  };

  Prior prior;
  double DrivetrainParams::*member = nullptr;
  Kind kind = Kind::Known;
  double base_value = unset;
  double limit = infinity;

  [[nodiscard]] bool is_free() const { return prior.why_held.empty(); }
  void hold(double value, std::string_view why) {
    prior.value = value;
    prior.why_held = why;
  }
};

/// What the fitted trips cover.
struct TripRange {
  explicit TripRange(std::span<const Trip> trips);

  /// Whether the ambient varies enough to tell its effects from constant ones.
  [[nodiscard]] bool shows_temperature() const;

  double min_temp_c = infinity;  ///< Of the trips that give one.
  double max_temp_c = -infinity;
  double max_speed_mps = 0;
  double max_power_w = 0;
  double max_yaw_rate_rad_s = 0;
  bool has_extra_load = false;
};

/// `kept` lists keys that the user wants held. Throws InputError if one is not among the terms.
std::vector<VehicleTerm> vehicle_terms(const KnownVehicle& known, const TripRange& range,
                                       std::span<const std::string> kept);

}  // namespace simrun::fit
