// Fits a drivetrain to measured trips. docs/reference/validation.md gives the method.
#pragma once

#include "models/calibration/vehicle_terms.hpp"

namespace simrun::fit {

struct VehicleValue {
  enum class Source : std::uint8_t {
    Fitted,
    Base,    ///< The base's value stands, so the fragment leaves the key out.
    Assumed  ///< The fragment sets it without a fit.
  };

  Estimate estimate;  ///< Unless it was fitted, `why_held` gives the reason.
  Source source = Source::Fitted;
  bool contradicts_base = false;  ///< It lies implausibly far from a value that the base has.
};

struct VehicleFit {
  std::vector<VehicleValue> values;
  TripRange range;
  /// For each trip, the energy that the fitted vehicle takes if none of its limits is reached.
  std::vector<double> unlimited_energy_j;
};

/// At least one trip must not be held out. `kept` lists keys that stay at the base's values.
VehicleFit fit_vehicle(std::span<const Trip> trips, const KnownVehicle& known,
                       std::span<const std::string> kept);

}  // namespace simrun::fit
