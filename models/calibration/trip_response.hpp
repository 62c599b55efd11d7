// The power that a vehicle needs to follow a trip exactly. It has the simulator's laws, but takes
// about one step for each row instead of a hundred a second, and knows no limit of pack or motor.
#pragma once

#include "models/calibration/trip.hpp"
#include "models/physics/drivetrain_params.hpp"

namespace simrun::fit {

/// What is known of the vehicle before the fit.
struct KnownVehicle {
  DrivetrainParams drivetrain;
  double pack_kg = 0;    ///< What `[pack]` adds to the mass.
  double ambient_c = 0;  ///< For trips that give none.
};

class TripResponse {
 public:
  /// Rows that are compared as one, since loggers do not sample speed and power at the same moment.
  struct Window {
    std::size_t end_piece = 0;
    double duration_s = 0;
    double measured_j = 0;
  };

  TripResponse(const Trip& trip, const KnownVehicle& known);

  [[nodiscard]] const std::vector<Window>& windows() const { return windows_; }

  /// The pack's energy in each window. Shares above 1 extend the laws smoothly, so that a search
  /// can cross that limit and come back.
  [[nodiscard]] std::vector<double> energies_j(const DrivetrainParams& params) const;

 private:
  /// A time over which the power is taken to be that of its middle. Forwards is the way of travel.
  struct Piece {
    double duration_s;
    double speed_mps;
    double inertia_and_slope_n;
    double weight_n;  ///< The part that presses on the ground.
    double yaw_rate_rad_s;
    double ambient_c;
    double extra_load_w;
  };

  void add_pieces(const Trip& trip, std::size_t row, double mass_kg, double usual_ambient_c);

  double empty_kg_;
  std::vector<Piece> pieces_;
  std::vector<Window> windows_;
};

}  // namespace simrun::fit
