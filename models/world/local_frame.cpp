#include "models/world/local_frame.hpp"

#include <algorithm>
#include <cmath>

namespace simrun {
namespace {

constexpr double equator_radius_m = 6'378'137;
constexpr double flattening = 1 / 298.257223563;
constexpr double eccentricity2 = flattening * (2 - flattening);
constexpr double rad_per_deg = math::pi / 180;

double normal_radius_m(double sin_latitude) {
  return equator_radius_m / std::sqrt(1 - eccentricity2 * sin_latitude * sin_latitude);
}

std::array<double, 3> to_centred_m(const GeoPoint& point) {
  const math::SinCos latitude = math::sin_cos(point.latitude * rad_per_deg);
  const math::SinCos longitude = math::sin_cos(point.longitude * rad_per_deg);
  const double normal_m = normal_radius_m(latitude.sin);
  const double from_axis_m = (normal_m + point.altitude) * latitude.cos;
  return {from_axis_m * longitude.cos, from_axis_m * longitude.sin,
          (normal_m * (1 - eccentricity2) + point.altitude) * latitude.sin};
}

// Follows the ellipsoid's normal to where it meets the axis. Each round gains two digits.
GeoPoint from_centred(double x_m, double y_m, double z_m) {
  const double from_axis2 = x_m * x_m + y_m * y_m;
  double rise_m = z_m / (1 - eccentricity2);
  double altitude_m = 0;
  for (int round = 0; round < 6; ++round) {
    const double length_m = std::sqrt(from_axis2 + rise_m * rise_m);
    const double normal_m = normal_radius_m(rise_m / length_m);
    altitude_m = length_m - normal_m;
    rise_m = z_m + eccentricity2 * normal_m * rise_m / length_m;
  }
  return {math::atan2(rise_m, std::sqrt(from_axis2)) / rad_per_deg,
          math::atan2(y_m, x_m) / rad_per_deg, altitude_m};
}

// Adding 0 turns -0 into 0.
double to_millimetre(double length_m) { return std::round(length_m * 1000) / 1000 + 0.0; }

/// The angle at the Earth's centre between the origin and the ground below a point of the plane.
double angle_below_rad(double from_origin_m) {
  const double sine = std::min(from_origin_m / LocalFrame::mean_radius_m, 1.0);
  return math::atan2(sine, std::sqrt(1 - sine * sine));
}

/// The distance from the origin along the ground, for one seen from above that is beyond the reach.
double unrolled_m(double seen_m) {
  return LocalFrame::reach_m + LocalFrame::mean_radius_m *
                                   (angle_below_rad(seen_m) - angle_below_rad(LocalFrame::reach_m));
}

}  // namespace

LocalFrame::LocalFrame(const GeoPoint& origin)
    : origin_(origin),
      latitude_(math::sin_cos(origin.latitude * rad_per_deg)),
      longitude_(math::sin_cos(origin.longitude * rad_per_deg)),
      centred_m_(to_centred_m(origin)) {}

LocalPoint LocalFrame::to_local(const GeoPoint& point) const {
  const auto centred_m = to_centred_m(point);
  const double x_m = centred_m[0] - centred_m_[0];
  const double y_m = centred_m[1] - centred_m_[1];
  const double z_m = centred_m[2] - centred_m_[2];
  const double outward_m = longitude_.cos * x_m + longitude_.sin * y_m;
  return {to_millimetre(longitude_.cos * y_m - longitude_.sin * x_m),
          to_millimetre(latitude_.cos * z_m - latitude_.sin * outward_m),
          to_millimetre(latitude_.cos * outward_m + latitude_.sin * z_m)};
}

GeoPoint LocalFrame::to_wgs84(const LocalPoint& point) const {
  const double outward_m = latitude_.cos * point.up_m - latitude_.sin * point.north_m;
  return from_centred(centred_m_[0] + longitude_.cos * outward_m - longitude_.sin * point.east_m,
                      centred_m_[1] + longitude_.sin * outward_m + longitude_.cos * point.east_m,
                      centred_m_[2] + latitude_.sin * point.up_m + latitude_.cos * point.north_m);
}

LocalPoint LocalFrame::to_plane(const GeoPoint& point) const {
  const auto [east_m, north_m, up_m] =
      to_local({point.latitude, point.longitude, origin_.altitude});
  const double seen_m = std::sqrt(east_m * east_m + north_m * north_m);
  if (seen_m <= reach_m) return {east_m, north_m, up_m};
  const double stretch = unrolled_m(seen_m) / seen_m;
  return {to_millimetre(east_m * stretch), to_millimetre(north_m * stretch), up_m};
}

GeoPoint LocalFrame::ground_at(double x_m, double y_m) const {
  const double from_origin_m = std::sqrt(x_m * x_m + y_m * y_m);
  if (from_origin_m > reach_m) return far_ground_at(x_m, y_m, from_origin_m);
  // The ground falls away below the plane; a sphere gives a first guess of how far.
  const double up_m = -(x_m * x_m + y_m * y_m) / (2 * equator_radius_m);
  const double excess_m = to_wgs84({x_m, y_m, up_m}).altitude - origin_.altitude;
  const GeoPoint ground = to_wgs84({x_m, y_m, up_m - excess_m});
  return {ground.latitude, ground.longitude, origin_.altitude};
}

GeoPoint LocalFrame::far_ground_at(double x_m, double y_m, double from_origin_m) const {
  // Near the horizon, no ground lies below the plane.
  constexpr double widest_angle_rad = 1.3;
  const math::SinCos angle = math::sin_cos(std::min(
      angle_below_rad(reach_m) + (from_origin_m - reach_m) / mean_radius_m, widest_angle_rad));
  const double shrink = mean_radius_m * angle.sin / from_origin_m;
  LocalPoint point{x_m * shrink, y_m * shrink, mean_radius_m * (angle.cos - 1)};
  for (int round = 0; round < 4; ++round) {
    point.up_m -= (to_wgs84(point).altitude - origin_.altitude) / angle.cos;
  }
  const GeoPoint ground = to_wgs84(point);
  return {ground.latitude, ground.longitude, origin_.altitude};
}

bool LocalFrame::reaches(const GeoPoint& point) const {
  const auto [east_m, north_m, up_m] = to_plane(point);
  return east_m * east_m + north_m * north_m + up_m * up_m <= reach_m * reach_m;
}

}  // namespace simrun
