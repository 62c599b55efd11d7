// A route as a table: latitude and longitude, or x and y, and perhaps elevation and time.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/columns.hpp"
#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {
namespace {

constexpr std::string_view not_a_position =
    "error, err, accuracy, acc, accel, acceleration, std, sigma, sd, covariance, speed, velocity, "
    "vel, dir, direction, ref, hemisphere, target, home, origin, orientation, twist, offset";

constexpr ColumnRole position_role(std::string_view key, Dimension dimension,
                                   std::string_view names, std::string_view symbols,
                                   std::string_view words) {
  return {.key = key,
          .dimension = dimension,
          .usual_unit = dimension == Dimension::angle ? "deg" : "m",
          .names = names,
          .symbols = symbols,
          .words = words,
          .preferred = "msl, gps",
          .excluded = not_a_position,
          .warns_of_usual_unit = false};
}

constexpr ColumnRole latitude_role =
    position_role("latitude", Dimension::angle, "latitude, lat, breite", "",
                  "latitude, lat, breite, breitengrad");
constexpr ColumnRole longitude_role =
    position_role("longitude", Dimension::angle, "longitude, lon, lng, long, länge", "",
                  "longitude, lon, lng, long, längengrad");
constexpr ColumnRole x_role =
    position_role("x", Dimension::length, "x, east", "", "easting, position x, pos x, utm x");
constexpr ColumnRole y_role =
    position_role("y", Dimension::length, "y, north", "", "northing, position y, pos y, utm y");
constexpr ColumnRole elevation_role = position_role(
    "elevation", Dimension::length, "elevation, ele, elev, altitude, alt, height, höhe", "z",
    "elevation, elev, altitude, alt, height, höhe, position z, pos z");

/// Cells such as 46.5N or 9°30'W are more than a number, and are read here.
std::vector<double> degrees_in(const Table& table, const TableColumn& column,
                               ColumnReader& reader) {
  std::vector<double> degrees;
  bool is_spelt_out = false;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const std::string_view text = table.text(row, column.index);
    const auto value = parse_degrees(text);
    if (!value && text.find_first_of("0123456789") != std::string_view::npos)
      return reader.numbers(column, Gaps::as_nan);
    is_spelt_out = is_spelt_out || (value && !parse_decimal(text));
    degrees.push_back(value.value_or(unset));
  }
  return is_spelt_out ? degrees : reader.numbers(column, Gaps::as_nan);
}

/// Gives `degrees` their signs from a column of hemispheres, if the table has one. That column is
/// known by its cells, and either follows `numbers` or has a telling heading.
void apply_hemispheres(const Table& table, const TableColumn& numbers, std::string_view positive,
                       std::string_view negative, std::vector<double>& degrees) {
  const auto says = [&](std::size_t row, std::size_t column, std::string_view word) {
    const std::string_view cell = table.text(row, column);
    return equal_ignoring_case(cell, word) || equal_ignoring_case(cell, word.substr(0, 1));
  };
  for (std::size_t column = 0; column < table.column_count(); ++column) {
    const std::string heading = comparable(table.name(column));
    const bool is_telling = heading.starts_with(std::string{positive[0], negative[0]}) ||
                            heading.starts_with(std::string{negative[0], positive[0]}) ||
                            heading.find(numbers.role.key.substr(0, 3)) != std::string::npos ||
                            heading.find("hemi") != std::string::npos;
    bool fits = is_telling || column == numbers.index + 1;
    bool has_negative = false;
    for (std::size_t row = 0; fits && row < degrees.size(); ++row) {
      has_negative = has_negative || says(row, column, negative);
      fits = says(row, column, positive) || says(row, column, negative) || !is_set(degrees[row]) ||
             degrees[row] == 0;
    }
    for (std::size_t row = 0; fits && has_negative && row < degrees.size(); ++row) {
      if (says(row, column, negative)) degrees[row] = -std::abs(degrees[row]);
    }
  }
}

/// Takes the position from each row that the receiver has marked as having no fix.
void clear_rows_without_fix(const Table& table, std::vector<double>& easts) {
  constexpr auto headings =
      name_list("fix", "gpsfix", "fixtype", "fixquality", "valid", "fieldstatusstatus");
  constexpr auto denials = name_list("-1", "none", "no fix", "nofix", "no_fix", "invalid", "v");
  for (std::size_t column = 0; column < table.column_count(); ++column) {
    const std::string heading = comparable(table.name(column));
    if (std::ranges::find(headings, heading) == headings.end()) continue;
    const bool is_from_ros = heading == headings.back();  // ROS writes 0 for a plain fix.
    for (std::size_t row = 0; row < easts.size(); ++row) {
      const std::string cell = lower_case(table.text(row, column));
      if (std::ranges::find(denials, cell) != denials.end() || (cell == "0" && !is_from_ros))
        easts[row] = unset;
    }
  }
}

/// Times only help to find where the vehicle stood, so a route does without any that are unclear.
std::vector<double> times_if_clear_s(const Table& table) {
  Warnings unheard;
  ColumnReader reader(table, unheard);
  try {
    const auto column = reader.find(time_role);
    return column ? reader.times_s(*column, Gaps::as_nan) : std::vector<double>();
  } catch (const InputError&) {
    return {};
  }
}

/// Mapping programs head longitude and latitude with X and Y. Read as metres, they make a tiny
/// route that lies far from 0 and is written to a tenth of a millimetre or finer.
bool looks_like_degrees(const std::vector<TrackPoint>& points) {
  const TrackPoint& first = points[0];
  double extent = 0;
  bool is_fine = false;
  for (const TrackPoint& point : points) {
    if (std::abs(point.east) > 180 || std::abs(point.north) > 90) return false;
    extent =
        std::max({extent, std::abs(point.east - first.east), std::abs(point.north - first.north)});
    is_fine = is_fine || std::abs(std::remainder(point.east * 1000, 1)) > 1e-6 ||
              std::abs(std::remainder(point.north * 1000, 1)) > 1e-6;
  }
  const double from_zero = std::max(std::abs(first.east), std::abs(first.north));
  return extent > 0 && from_zero > 10 * extent && extent < (is_fine ? 2 : 0.1);
}

}  // namespace

void read_track_table(std::string_view bytes, Track& track, Warnings& warnings) {
  const Table table(bytes, track.file_name, warnings);
  ColumnReader reader(table, warnings);
  auto north = reader.find(latitude_role);
  auto east = north ? reader.find(longitude_role) : std::nullopt;
  track.is_geographic = east && north;
  if (!track.is_geographic) {
    east = reader.find(x_role);
    north = reader.find(y_role);
  }
  if (!east || !north) {
    throw InputError(table.header_place() + ", a route needs latitude and longitude, or x and y");
  }
  const auto coordinates = [&](const TableColumn& column) {
    return track.is_geographic ? degrees_in(table, column, reader)
                               : reader.numbers(column, Gaps::as_nan);
  };
  std::vector<double> easts = coordinates(*east);
  std::vector<double> norths = coordinates(*north);
  if (track.is_geographic) {
    apply_hemispheres(table, *east, "east", "west", easts);
    apply_hemispheres(table, *north, "north", "south", norths);
    clear_rows_without_fix(table, easts);
  }
  const auto elevation = reader.find(elevation_role);
  const auto elevations_m =
      elevation ? reader.numbers(*elevation, Gaps::as_nan) : std::vector<double>();
  const std::vector<double> times_s = times_if_clear_s(table);
  track.is_planned = !track.is_geographic && times_s.empty();
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    track.add({easts[row], norths[row], elevation ? elevations_m[row] : unset,
               times_s.empty() ? unset : times_s[row]});
  }
  if (!track.is_geographic && !track.points.empty() && !reader.stated_unit(*east) &&
      looks_like_degrees(track.points)) {
    throw InputError(table.header_place() +
                     ", x and y look like degrees; head them longitude and latitude, or x_m and "
                     "y_m if they are metres");
  }
  reader.report();
}

}  // namespace simrun
