// Also links: models/world/tracks/gpx.cpp models/world/tracks/kml.cpp models/world/tracks/nmea.cpp
// Also links: models/world/tracks/json_routes.cpp models/world/tracks/ardupilot.cpp
// Also links: models/world/tracks/nav2.cpp models/world/tracks/track_table.cpp
#include "models/world/tracks/formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/core/names.hpp"
#include "engine/input/zip.hpp"
#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view name;
  std::string_view signature;
  std::size_t offset = 0;
};

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {"a Garmin FIT file", ".FIT", 8},
    {"a Garmin GDB file", "MsRc"},
    {"a shapefile", "\0\0\x27\x0A"sv},
    {"a GeoPackage, a ROS 2 bag or another SQLite database", "SQLite format 3"},
    {"a FlatGeobuf file", "fgb\x03"},
    {"an OpenStreetMap PBF file", "OSMHeader", 6},
    {"a ROS bag", "#ROSBAG"},
    {"an MCAP recording", "\x89MCAP"},
    {"a PX4 ULog", "ULog\x01"},
    {"an ArduPilot DataFlash log", "\xA3\x95\x80"},
    {"an ArduPilot DataFlash log", "FMT, 128"},
    {"a u-blox UBX log", "\xB5\x62"},
    {"an OziExplorer file", "OziExplorer"},
    {"well-known text (WKT)", "LINESTRING"},
    {"well-known text (WKT)", "MULTILINESTRING"},
    {"a DXF drawing", "0\nSECTION"},
});

[[noreturn]] void refuse_format(std::string_view name, const Track& track) {
  track.refuse(
      fmt::format("this is {}; convert it to GPX, KML, KMZ, TCX, GeoJSON, NMEA or CSV, or "
                  "give a QGroundControl, ArduPilot or Nav2 plan",
                  name));
}

void refuse_foreign_format(std::string_view content, const Track& track) {
  for (const auto& [name, signature, offset] : foreign_formats) {
    if (content.substr(std::min(offset, content.size())).starts_with(signature))
      refuse_format(name, track);
  }
  const std::string_view head = content.substr(0, 1024);
  if (head.starts_with('A') && head.find("\nHFDTE") != std::string_view::npos)
    refuse_format("an IGC flight log", track);
}

void read_xml_route(std::string_view bytes, Track& track, Warnings& warnings) {
  const XmlDocument document(bytes, track.file_name, warnings);
  const XmlElement root = document.root();
  if (root.is_named("gpx")) return read_gpx(root, track, warnings);
  if (root.is_named("TrainingCenterDatabase")) return read_tcx(root, track, warnings);
  // Early KML files have no <kml> around their content.
  for (const std::string_view name : {"kml", "Document", "Folder", "Placemark"}) {
    if (root.is_named(name)) return read_kml(root, track, warnings);
  }
  if (root.is_named("osm")) refuse_format("an OpenStreetMap map", track);
  if (root.is_named("html")) refuse_format("an HTML page", track);
  if (root.namespace_uri().find("/gml") != std::string_view::npos) refuse_format("GML", track);
  refuse_format("XML whose root element is " + in_quotes(root.name()), track);
}

void read_archived_route(std::string_view bytes, Track& track, Warnings& warnings) {
  ZipReader archive(bytes, track.file_name);
  if (archive.contains("xl/workbook.xml")) return read_track_table(bytes, track, warnings);
  for (const std::string& name : archive.names()) {
    // macOS adds an entry of attributes for each file, under nearly the same name.
    if (name.starts_with("__MACOSX/")) continue;
    if (lower_case(name).ends_with(".kml"))
      return read_xml_route(archive.read(name), track, warnings);
  }
  const bool has_shapes = std::ranges::any_of(
      archive.names(), [](const std::string& name) { return lower_case(name).ends_with(".shp"); });
  refuse_format(has_shapes ? "a zipped shapefile" : "a zip archive without a KML document", track);
}

bool has_line_starting(std::string_view text, std::string_view start) {
  return text.starts_with(start) || text.find(fmt::format("\n{}", start)) != std::string_view::npos;
}

/// Whether the first character is '<', in any encoding. This looks at the bytes, because the
/// declaration of an XML file says how to decode them.
bool looks_like_xml(std::string_view bytes) {
  const std::size_t first = bytes.find_first_not_of(" \t\r\n\0\xEF\xBB\xBF\xFE\xFF"sv);
  return first != std::string_view::npos && bytes[first] == '<';
}

void read_any_format(std::string_view bytes, Track& track, Warnings& warnings) {
  if (is_zip(bytes)) return read_archived_route(bytes, track, warnings);
  if (looks_like_xml(bytes)) return read_xml_route(bytes, track, warnings);
  if (looks_like_nmea(bytes)) return read_nmea(bytes, track, warnings);
  refuse_foreign_format(bytes, track);

  // These are dropped, because the other formats are read for their ASCII alone, and the table
  // reader decodes the bytes itself.
  Warnings of_decoding;
  const std::string text = decode_text(bytes, track.file_name, of_decoding);
  const std::string_view content = without_padding(text);
  refuse_foreign_format(content, track);
  if (content.starts_with('{')) return read_json_route(text, track, warnings);
  if (content.starts_with('[') && without_padding(content.substr(1)).find_first_of("[{") == 0)
    refuse_format("a JSON list, which does not say what its numbers mean", track);
  if (equal_ignoring_case(content.substr(0, 7), "QGC WPL"))
    return read_ardupilot_waypoints(text, track, warnings);
  if (has_line_starting(content, "waypoints:")) return read_nav2_waypoints(text, track);
  if (content.starts_with("%YAML") || content.starts_with("---\n"))
    refuse_format("YAML without a list of waypoints", track);
  if (looks_like_nmea(text)) return read_nmea(text, track, warnings);
  read_track_table(bytes, track, warnings);
}

}  // namespace

Track read_track(std::string_view bytes, std::string_view file_name, Warnings& warnings) {
  Track track{.file_name = std::string(file_name)};
  read_any_format(bytes, track, warnings);
  if (track.points.empty()) {
    track.refuse(track.points_without_fix > 0 ? "none of its points has a fix"
                                              : "holds no track, route or waypoint");
  }
  return track;
}

}  // namespace simrun
