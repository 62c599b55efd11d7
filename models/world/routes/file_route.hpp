// The route that an event's `file` names, laid on the scenario's plane.
#pragma once

#include <optional>
#include <vector>

#include "engine/scenario/draft.hpp"
#include "models/messages/route.hpp"
#include "models/world/local_frame.hpp"
#include "models/world/tracks/cleaning.hpp"

namespace simrun {

struct FileRoute {
  std::vector<Point2D> nodes;
  /// The slope of the leg to each node. This is empty if the file has no elevations.
  std::vector<double> slopes_percent;
  /// The speed of the leg to each node, or `unset`. This and the waits are empty but for plans.
  std::vector<double> speeds_mps;
  std::vector<double> waits_s;
  /// Where the nodes count from. It is 0 unless the file's x and y are too large for floats.
  Point2D offset;
  std::optional<GeoPoint> origin;  ///< The origin of the plane, if the file is geographic.
};

/// The `route_transform` of a command whose nodes count from `offset`.
inline std::array<Vector3, 3> transform_adding(const Point2D& offset) {
  if (offset.x == 0 && offset.y == 0) return {};
  return {{{1, 0, offset.x}, {0, 1, offset.y}, {0, 0, 1}}};
}

struct EventPlace {
  std::size_t event;
  GeoPoint place;
};

/// Returns the first place on Earth that each event names, in the order of delivery, for up to
/// `most` events. Without a [site], the first of them is the origin.
std::vector<EventPlace> places_of_events(const Draft& draft, std::size_t most = SIZE_MAX);

/// What the key `as_written` asks for, in a table that names a route's file.
Cleaning cleaning_asked_by(const Node& table);

/// `file` is the value of a `file` key. Throws InputError.
FileRoute read_file_route(const Node& file, Draft& draft, Warnings& warnings,
                          Cleaning cleaning = Cleaning::Mend);

}  // namespace simrun
