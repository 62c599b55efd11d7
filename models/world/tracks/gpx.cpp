// Reads GPX 1.0 and 1.1, and Garmin's TCX, which has the same shape under other names.
#include <fmt/core.h>

#include <cmath>

#include "engine/core/names.hpp"
#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {
namespace {

using Elements = std::vector<XmlElement>;

Elements children_of(const Elements& parents, std::string_view name) {
  Elements found;
  for (const XmlElement& parent : parents) {
    for (const XmlElement& child : parent.children(name)) found.push_back(child);
  }
  return found;
}

std::string child_text(const XmlElement& parent, std::string_view name) {
  const auto child = parent.child(name);
  return child ? child->text() : "";
}

/// An empty text and "NaN" give `unset`, unless the number is required.
double number_in(const XmlElement& element, std::string_view key, std::string_view written,
                 double limit, bool is_required = false) {
  if (without_padding(written).empty()) {
    if (is_required) element.refuse(fmt::format("<{}> needs {}", element.name(), key));
    return unset;
  }
  const auto value = parse_decimal(written);
  if (!value || std::abs(*value) > limit || (is_required && !is_set(*value))) {
    element.refuse(fmt::format("{} must be a number from -{} to {}, not {}", key, limit, limit,
                               in_quotes(written)));
  }
  return *value;
}

double child_number(const XmlElement& parent, std::string_view name, double limit) {
  return number_in(parent, name, child_text(parent, name), limit);
}

void add_gpx_points(const Elements& ways, std::string_view name, Track& track) {
  for (const XmlElement& way : ways) {
    track.is_interrupted = true;
    for (const XmlElement& element : way.children(name)) {
      const bool has_fix = track.is_planned || child_text(element, "fix") != "none";
      if (!has_fix) {
        track.add({});
        continue;
      }
      track.add({number_in(element, "lon", element.attribute("lon"), 180, track.is_planned),
                 number_in(element, "lat", element.attribute("lat"), 90, track.is_planned),
                 child_number(element, "ele", max_elevation_m),
                 parse_timestamp_s(child_text(element, "time"))});
    }
  }
}

}  // namespace

void read_gpx(const XmlElement& root, Track& track, Warnings& warnings) {
  Elements ways = root.children("trk");
  add_gpx_points(children_of(ways, "trkseg"), "trkpt", track);
  if (track.points.empty() && track.points_without_fix == 0) {
    track.is_planned = true;
    ways = root.children("rte");
    add_gpx_points(ways, "rtept", track);
    if (track.points.empty()) return add_gpx_points({root}, "wpt", track);
  }
  track.warn_if_joined(ways.size(), "tracks or routes", warnings);
}

void read_tcx(const XmlElement& root, Track& track, Warnings& warnings) {
  Elements ways = children_of(root.children("Activities"), "Activity");
  for (const XmlElement& session : children_of(root.children("Activities"), "MultiSportSession")) {
    for (const XmlElement& way : children_of(session.children(), "Activity")) ways.push_back(way);
  }
  Elements segments = children_of(children_of(ways, "Lap"), "Track");
  if (segments.empty()) {
    ways = children_of(root.children("Courses"), "Course");
    segments = children_of(ways, "Track");
  }
  for (const XmlElement& segment : segments) {
    track.is_interrupted = true;
    for (const XmlElement& element : segment.children("Trackpoint")) {
      TrackPoint point{.elevation_m = child_number(element, "AltitudeMeters", max_elevation_m),
                       .time_s = parse_timestamp_s(child_text(element, "Time"))};
      if (const auto position = element.child("Position")) {
        point.east = child_number(*position, "LongitudeDegrees", 180);
        point.north = child_number(*position, "LatitudeDegrees", 90);
      }
      track.add(point);
    }
  }
  track.warn_if_joined(ways.size(), "activities or courses", warnings);
}

}  // namespace simrun
