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
  std::vector<double> slopes_percent;  ///< of the leg to each node; empty without elevations
  std::optional<GeoPoint> origin;      ///< of the plane, if the file is geographic
};

struct EventPlace {
  std::size_t event;
  GeoPoint place;
};

/// The first place on Earth that each event names, in the order of their delivery, for at most so
/// many events. Without a [site], the first of them is the origin.
std::vector<EventPlace> places_of_events(const Draft& draft, std::size_t most = SIZE_MAX);

/// `file` is the value of that key. Throws InputError.
FileRoute read_file_route(const Node& file, Draft& draft, Warnings& warnings);

}  // namespace simrun
