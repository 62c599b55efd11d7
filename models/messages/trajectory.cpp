#include "models/messages/trajectory.hpp"

#include <fmt/core.h>

#include <cmath>

namespace simrun {

void TrajectoryPlan::check(const Paged<TrajectoryPlan>& plan) {
  constexpr double length_tolerance = 1e-3;  // This admits quaternions written with three decimals.
  for (std::size_t index = 0; index < plan.size(); ++index) {
    const TrajectoryPoint& point = plan[index];
    const auto [x, y, z, w] = point.pose.orientation;
    const double length = std::sqrt(x * x + y * y + z * z + w * w);
    if (std::abs(length - 1) > length_tolerance) {
      throw KeyError(fmt::format("points[{}].pose.orientation", index),
                     fmt::format("must be a unit quaternion, but its length is {:.6g}", length));
    }
    if (index > 0 && to_us(point.t) <= to_us(plan[index - 1].t)) {
      throw KeyError(fmt::format("points[{}].t", index),
                     fmt::format("times must increase, by a microsecond or more, but {} s follows "
                                 "{} s",
                                 point.t, plan[index - 1].t));
    }
  }
}

}  // namespace simrun
