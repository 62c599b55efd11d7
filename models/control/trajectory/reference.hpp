// A plan as a smooth function of time: cubic Hermite curves through its poses, with their twists.
#pragma once

#include <cmath>
#include <utility>

#include "models/messages/trajectory.hpp"

namespace simrun {

struct Planar {
  double x = 0;
  double y = 0;

  Planar operator+(const Planar& other) const { return {x + other.x, y + other.y}; }
  Planar operator-(const Planar& other) const { return {x - other.x, y - other.y}; }
  Planar operator*(double factor) const { return {x * factor, y * factor}; }
  [[nodiscard]] double dot(const Planar& other) const { return x * other.x + y * other.y; }
  [[nodiscard]] double cross(const Planar& other) const { return x * other.y - y * other.x; }
  [[nodiscard]] double length() const { return std::sqrt(dot(*this)); }
  [[nodiscard]] double angle_rad() const { return math::atan2(y, x); }

  static Planar along(double angle_rad) {
    const math::SinCos direction = math::sin_cos(angle_rad);
    return {direction.cos, direction.sin};
  }
};

/// The state that a plan asks for at one moment.
struct Setpoint {
  Planar position_m;
  Planar velocity_mps;
  double heading_rad = 0;
  double yaw_rate_rad_s = 0;

  [[nodiscard]] bool stands() const { return velocity_mps.length() < 1e-9; }
};

/// A Reference is read forwards: times must not decrease from call to call.
class Reference {
 public:
  Reference() = default;

  /// A plan whose first point lies in the future sets out from `start`.
  /// Precondition: the plan has a point.
  Reference(const Paged<TrajectoryPlan>& plan, const Setpoint& start);

  /// While the setpoint moves, its yaw rate is that of the path's tangent. After the end it is at
  /// rest.
  Setpoint at(double time_s);

  /// Path length from the time last read to the end.
  [[nodiscard]] double left_m() const { return later_m_ + length_m(from_, to_, time_s_); }

  [[nodiscard]] double end_s() const { return plan_[plan_.size() - 1].t; }

  /// False if the orientations would have the vehicle move sideways, as when they are left out.
  [[nodiscard]] bool has_headings() const { return has_headings_; }

 private:
  struct Knot {
    double time_s = 0;
    Setpoint state;
  };

  [[nodiscard]] Knot knot(std::size_t point) const;
  [[nodiscard]] double misfit_m() const;
  static double length_m(const Knot& from, const Knot& to, double since_s);
  static Setpoint between(const Knot& from, const Knot& to, double time_s);

  Paged<TrajectoryPlan> plan_;
  bool has_body_twists_ = true;
  bool has_headings_ = true;
  Knot from_;
  Knot to_;
  std::size_t next_point_ = 1;
  double time_s_ = 0;
  double later_m_ = 0;  // The path length beyond `to_`.
};

}  // namespace simrun
