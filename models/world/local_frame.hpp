// Converts between WGS84 and the plane that the vehicle drives on, with x east and y north.
#pragma once

#include "models/messages/geometry.hpp"

namespace simrun {

struct LocalPoint {
  double east_m = 0;
  double north_m = 0;
  double up_m = 0;
};

/// East, north and up at an origin. It gives the same bits on every CPU.
class LocalFrame {
 public:
  /// Within this distance of the origin, lengths on the plane are within 0.02 % of those on the
  /// ground.
  static constexpr double reach_m = 100'000;
  static constexpr double mean_radius_m = 6'371'000;

  explicit LocalFrame(const GeoPoint& origin = {});

  [[nodiscard]] const GeoPoint& origin() const { return origin_; }

  /// The result is rounded to the millimetre.
  [[nodiscard]] LocalPoint to_local(const GeoPoint& point) const;
  [[nodiscard]] GeoPoint to_wgs84(const LocalPoint& point) const;

  /// The vehicle has no height, so these two take the ground to be at the origin's altitude.
  /// Beyond `reach_m` the ground is unrolled onto the plane, so that its distance from the origin
  /// stays true. Lengths across that direction grow, by 0.1 % at 500 km.
  [[nodiscard]] LocalPoint to_plane(const GeoPoint& point) const;
  [[nodiscard]] GeoPoint ground_at(double x_m, double y_m) const;

  [[nodiscard]] bool reaches(const GeoPoint& point) const;

 private:
  [[nodiscard]] GeoPoint far_ground_at(double x_m, double y_m, double from_origin_m) const;

  GeoPoint origin_;
  math::SinCos latitude_;
  math::SinCos longitude_;
  std::array<double, 3> centred_m_;  // The origin's position relative to the Earth's centre.
};

}  // namespace simrun
