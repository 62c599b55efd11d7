// The route that an event's `file` names, laid on the scenario's plane.
#pragma once

#include <optional>
#include <vector>

#include "engine/scenario/draft.hpp"
#include "models/messages/route.hpp"
#include "models/world/local_frame.hpp"

namespace simrun {

struct FileRoute {
  std::vector<Point2D> nodes;
  /// The slope of the leg to each node. This is empty if the file has no elevations.
  std::vector<double> slopes_percent;
  std::optional<GeoPoint> origin;  ///< The origin of the plane, if the file is geographic.
};

struct EventPlace {
  std::size_t event;
  GeoPoint place;
};

/// Returns the first place on Earth that each event names, in the order of delivery, for up to
/// `most` events. Without a [site], the first of them is the origin.
std::vector<EventPlace> places_of_events(const Draft& draft, std::size_t most = SIZE_MAX);

/// `file` is the value of the event's `file` key. Throws InputError.
FileRoute read_file_route(const Node& file, Draft& draft, Warnings& warnings);

}  // namespace simrun
