#include "models/messages/route.hpp"

#include <algorithm>

namespace simrun {

bool has_transform(const Paged<AutoDriveCommand>& command) {
  const auto is_zero = [](const Vector3& row) { return row.x == 0 && row.y == 0 && row.z == 0; };
  return !std::ranges::all_of(command->route_transform, is_zero);
}

std::array<double, 2> target_of(const Paged<AutoDriveCommand>& command, std::size_t node) {
  const Point2D& point = command[node].target_pos;
  if (!has_transform(command)) return {point.x, point.y};
  const std::array<Vector3, 3>& rows = command->route_transform;
  const auto times = [&](const Vector3& row) {
    return double{row.x} * point.x + double{row.y} * point.y + row.z;
  };
  const double scale = times(rows[2]) == 0 ? 1 : times(rows[2]);
  return {times(rows[0]) / scale, times(rows[1]) / scale};
}

}  // namespace simrun
