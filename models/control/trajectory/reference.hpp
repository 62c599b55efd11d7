// A plan as a smooth function of time: cubic Hermite curves through its poses, with their twists.
#pragma once

#include <algorithm>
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

  static Planar along(const math::SinCos& direction) { return {direction.cos, direction.sin}; }
  static Planar along(double angle_rad) { return along(math::sin_cos(angle_rad)); }
};

/// The state that a plan asks for at one moment.
struct Setpoint {
  Planar position_m;
  Planar velocity_mps;
  double heading_rad = 0;
  double yaw_rate_rad_s = 0;

  [[nodiscard]] bool stands() const { return velocity_mps.length() < 1e-9; }
};

/// The cubic that goes from 0 to `change` in `span_s`, with the given rates at its ends.
template <class Value>
class Hermite {
 public:
  Hermite() = default;
  Hermite(const Value& change, const Value& first_rate, const Value& last_rate, double span_s)
      : first_rate_(first_rate), span_s_(span_s), per_s_(1 / span_s) {
    const Value mean_rate = change * per_s_;
    square_ = mean_rate * 3 - first_rate * 2 - last_rate;
    cube_ = first_rate + last_rate - mean_rate * 2;
  }

  [[nodiscard]] Value value(double time_s) const {
    const double share = time_s / span_s_;
    return (first_rate_ + (square_ + cube_ * share) * share) * time_s;
  }
  [[nodiscard]] Value rate(double time_s) const {
    const double share = time_s / span_s_;
    return first_rate_ + (square_ * 2 + cube_ * (3 * share)) * share;
  }
  [[nodiscard]] Value second_rate(double time_s) const {
    return (square_ * 2 + cube_ * (6 * (time_s / span_s_))) * per_s_;
  }

 private:
  Value first_rate_{};
  Value square_{};
  Value cube_{};
  double span_s_ = 0;
  double per_s_ = 0;
};

/// A Reference is read forwards: times must not decrease from call to call.
class Reference {
 public:
  Reference() = default;

  /// A plan whose first point lies in the future sets out from `start`.
  /// Precondition: the plan has a point.
  Reference(const Paged<TrajectoryPlan>& plan, const Setpoint& start);

  /// Sets the time for which the functions below answer.
  void move_to(double time_s) {
    time_s_ = std::max(time_s, from_.time_s);
    if (time_s_ >= to_.time_s) pass_knots();
  }

  /// While the setpoint moves, its yaw rate is that of the path's tangent. After the end it is at
  /// rest.
  [[nodiscard]] Setpoint setpoint() const;

  /// The setpoint's position alone.
  [[nodiscard]] Planar position_m() const {
    if (time_s_ >= to_.time_s) return to_.state.position_m;
    return from_.state.position_m + path_.value(time_s_ - from_.time_s);
  }

  /// The length of the path from here to its end.
  [[nodiscard]] double left_m() const { return later_m_ + length_m(from_, to_, time_s_); }
  /// A lower bound of `left_m`, which costs nothing.
  [[nodiscard]] double least_left_m() const { return later_m_; }

  [[nodiscard]] double end_s() const { return end_s_; }

  /// False if the orientations would have the vehicle move sideways, as when they are left out.
  [[nodiscard]] bool has_headings() const { return has_headings_; }

 private:
  struct Knot {
    double time_s = 0;
    Setpoint state;
  };

  [[nodiscard]] Knot knot(std::size_t point) const;
  [[nodiscard]] double misfit_m() const;
  void pass_knots();
  void join_knots();
  static Hermite<Planar> path_between(const Knot& from, const Knot& to);
  static double length_m(const Knot& from, const Knot& to, double since_s);

  Paged<TrajectoryPlan> plan_;
  bool has_body_twists_ = true;
  bool has_headings_ = true;
  Knot from_;
  Knot to_;
  Hermite<Planar> path_;  // The way from `from_` to `to_`.
  Hermite<double> turn_;  // The change of heading on that way.
  std::size_t next_point_ = 1;
  double time_s_ = 0;
  double end_s_ = 0;
  double later_m_ = 0;  // The path length beyond `to_`.
};

}  // namespace simrun
