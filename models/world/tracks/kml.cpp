// Reads KML: its recorded tracks, or else its lines, or else its points.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/core/names.hpp"
#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {
namespace {

struct KmlShape {
  XmlElement element;
  bool is_absolute;  // Otherwise its altitudes count from the ground, and say nothing about it.
};

struct KmlShapes {
  std::vector<KmlShape> tracks;
  std::vector<KmlShape> lines;
  std::vector<KmlShape> points;
  bool has_areas = false;
  bool has_links = false;

  // Google's extensions have a namespace of their own, so children are taken from any.
  void gather(const XmlElement& element, bool is_absolute) {
    const std::vector<XmlElement> children = element.children();
    for (const XmlElement& child : children) {
      if (child.is_named("altitudeMode"))
        is_absolute = equal_ignoring_case(child.text(), "absolute");
    }
    if (element.is_named("Track")) tracks.push_back({element, is_absolute});
    if (element.is_named("LineString")) lines.push_back({element, is_absolute});
    if (element.is_named("Point")) points.push_back({element, is_absolute});
    has_areas = has_areas || element.is_named("Polygon") || element.is_named("LinearRing");
    has_links = has_links || element.is_named("NetworkLink");
    for (const std::string_view container :
         {"kml", "Document", "Folder", "Placemark", "MultiGeometry", "MultiTrack"}) {
      if (!element.is_named(container)) continue;
      for (const XmlElement& child : children) gather(child, is_absolute);
    }
  }
};

class KmlPoints {
 public:
  explicit KmlPoints(Track& track) : track_(track) {}

  void add_recorded(const KmlShape& shape) {
    std::vector<double> times_s;
    const std::vector<XmlElement> children = shape.element.children();
    for (const XmlElement& child : children) {
      if (child.is_named("when")) times_s.push_back(parse_timestamp_s(child.text()));
    }
    std::size_t count = 0;
    for (const XmlElement& child : children) {
      if (!child.is_named("coord")) continue;
      add(child.text(), " \t\n,", shape, count < times_s.size() ? times_s[count] : unset);
      ++count;
    }
  }

  void add_coordinates(const KmlShape& shape) {
    for (const XmlElement& list : shape.element.children("coordinates")) {
      const std::string text = list.text();
      std::string_view rest = text;
      std::string tuple;
      // Files that were written by hand often have spaces beside the commas of a tuple.
      for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
        if (!tuple.empty() && !tuple.ends_with(',') && !word.starts_with(',')) {
          add(tuple, ",", shape);
          tuple.clear();
        }
        tuple += word;
      }
      if (!tuple.empty()) add(tuple, ",", shape);
    }
  }

  [[nodiscard]] bool has_ignored_slopes() const { return highest_ignored_m_ > lowest_ignored_m_; }

 private:
  void add(std::string_view tuple, std::string_view separators, const KmlShape& shape,
           double time_s = unset) {
    std::array<double, 3> values{unset, unset, unset};
    std::size_t count = 0;
    bool is_valid = true;
    for (std::string_view rest = tuple; is_valid && !rest.empty();) {
      const std::string_view word = take_until(rest, separators);
      if (word.empty() && separators.size() > 1) continue;
      const auto value = parse_decimal(word);
      is_valid = value && count < values.size();
      if (is_valid) values[count++] = *value;
    }
    if (!is_valid || count == 1) {
      shape.element.refuse(in_quotes(tuple) + " is not a longitude, a latitude and an altitude");
    }
    if (!shape.is_absolute && is_set(values[2])) {
      lowest_ignored_m_ = std::min(lowest_ignored_m_, values[2]);
      highest_ignored_m_ = std::max(highest_ignored_m_, values[2]);
    }
    track_.add({values[0], values[1], shape.is_absolute ? values[2] : unset, time_s});
  }

  Track& track_;
  double lowest_ignored_m_ = infinity;
  double highest_ignored_m_ = -infinity;
};

}  // namespace

// A recording often holds its track twice, so only one kind of shape is read.
void read_kml(const XmlElement& root, Track& track, Warnings& warnings) {
  KmlShapes shapes;
  shapes.gather(root, false);
  KmlPoints points(track);
  for (const KmlShape& shape : shapes.tracks) {
    track.is_interrupted = true;
    points.add_recorded(shape);
  }
  std::size_t ways = shapes.tracks.size();
  if (track.points.empty()) {
    ways = shapes.lines.size();
    for (const KmlShape& shape : shapes.lines) {
      track.is_interrupted = true;
      points.add_coordinates(shape);
    }
  }
  track.warn_if_joined(ways, "tracks or lines", warnings);
  if (track.points.empty()) {
    for (const KmlShape& shape : shapes.points) points.add_coordinates(shape);
  }
  if (track.points.empty() && shapes.has_areas) root.refuse("holds areas, but no line or point");
  if (track.points.empty() && shapes.has_links) {
    root.refuse("only links to other files, which are not fetched; save their content as KML");
  }
  if (points.has_ignored_slopes()) {
    warnings.push_back(
        fmt::format("{}: its altitudes give no slopes, because its altitudeMode is not absolute",
                    track.file_name));
  }
}

}  // namespace simrun
