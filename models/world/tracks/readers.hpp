// A reader for each format. Each adds its points to `track`, or throws InputError.
#pragma once

#include "engine/input/xml.hpp"
#include "models/world/tracks/track.hpp"

namespace simrun {

void read_gpx(const XmlElement& root, Track& track, Warnings& warnings);
void read_tcx(const XmlElement& root, Track& track, Warnings& warnings);
void read_kml(const XmlElement& root, Track& track, Warnings& warnings);

/// Reads GeoJSON or a QGroundControl plan. Here and below, `text` is UTF-8.
void read_json_route(std::string_view text, Track& track, Warnings& warnings);
void read_ardupilot_waypoints(std::string_view text, Track& track, Warnings& warnings);
void read_nav2_waypoints(std::string_view text, Track& track);

/// These two take a file's bytes. A receiver may write binary messages between its sentences.
void read_nmea(std::string_view bytes, Track& track, Warnings& warnings);
void read_track_table(std::string_view bytes, Track& track, Warnings& warnings);

/// Whether an NMEA sentence with a position occurs near the start.
bool looks_like_nmea(std::string_view bytes);

}  // namespace simrun
