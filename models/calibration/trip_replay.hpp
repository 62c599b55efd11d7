// Tests a fitted vehicle as its user will run it: the simulator drives a measured trip as a
// profile, on the base and the fragment.
#pragma once

#include "engine/scenario/draft.hpp"
#include "models/calibration/vehicle_fit.hpp"

namespace simrun {
struct Simulator;
}

namespace simrun::fit {

struct TripReplay {
  const Trip* trip = nullptr;
  std::vector<double> energy_j;  ///< What the model has taken from the pack by each row.
  double distance_m = 0;
  double measured_energy_j = 0;
  double energy_error_percent = unset;  ///< This is unset if the trip could not be finished.
  double rms_power_error_w = unset;
  double missed_s = 0;  ///< The time for which the model could not keep the trip's speed.
  Warnings warnings;    ///< The models' first few.
};

/// The vehicle of a scenario or fragment, without what it is told to do.
class BaseVehicle {
 public:
  /// `simulator` must outlive this. Throws InputError if the file gives no vehicle with mass.
  BaseVehicle(const Simulator& simulator, const std::filesystem::path& file);

  [[nodiscard]] const KnownVehicle& known() const { return known_; }
  [[nodiscard]] const Inputs& inputs() const { return draft_.inputs; }

  /// The limits on speeding up and braking that the base leaves at defaults which a trip exceeds,
  /// each raised so that all trips can be driven.
  [[nodiscard]] std::vector<VehicleValue> raised_limits(std::span<const Trip> trips) const;

  [[nodiscard]] TripReplay replay(std::string_view fragment, const Trip& trip) const;

 private:
  const Simulator& simulator_;
  Draft draft_;
  KnownVehicle known_;
};

}  // namespace simrun::fit
