// A route as a table: latitude and longitude, or x and y, and perhaps elevation.
#include <fmt/core.h>

#include <cmath>

#include "engine/core/error.hpp"
#include "engine/input/table.hpp"
#include "models/world/routes/track.hpp"

namespace simrun {
namespace {

constexpr auto latitude_names = name_list("latitude", "lat", "latitude deg", "lat deg", "breite");
constexpr auto longitude_names =
    name_list("longitude", "lon", "lng", "long", "longitude deg", "lon deg", "länge");
constexpr auto x_names = name_list("x", "east");
constexpr auto y_names = name_list("y", "north");
constexpr auto elevation_names =
    name_list("elevation", "ele", "elev", "altitude", "alt", "height", "z", "höhe");
constexpr std::string_view remedy = "rename all but one";

// Beyond this distance, a node's single precision is coarser than a centimetre.
constexpr double farthest_m = LocalFrame::reach_m;

struct Column {
  const Table& table;
  std::size_t index;
  double limit;
  Unit unit{Dimension::other, ""};

  [[nodiscard]] double at(std::size_t row) const {
    const double value = unit.to_base(table.number(row, index));
    if (std::abs(value) <= limit) return value;
    throw InputError(fmt::format("{}: {} is not from -{} to {}{}", table.place(row, index),
                                 in_quotes(table.text(row, index)), limit, limit,
                                 unit.dimension == Dimension::length ? " m" : " degrees"));
  }
};

Column lengths(const Table& table, std::size_t index) {
  const auto unit =
      table.unit(index, Dimension::length, "state one of " + unit_names(Dimension::length));
  return {table, index, farthest_m, unit.value_or(Unit{Dimension::length, "m"})};
}

}  // namespace

Track read_track_table(std::string_view bytes, std::string_view file_name, Warnings& warnings) {
  const Table table(bytes, file_name, warnings);
  auto east = table.find_column(longitude_names, remedy);
  auto north = table.find_column(latitude_names, remedy);
  Track track{.is_geographic = east && north};
  if (!track.is_geographic) {
    east = table.find_column(x_names, remedy);
    north = table.find_column(y_names, remedy);
  }
  if (!east || !north) {
    throw InputError(table.header_place() + ", a route needs latitude and longitude, or x and y");
  }
  const Column easts = track.is_geographic ? Column{table, *east, 180} : lengths(table, *east);
  const Column norths = track.is_geographic ? Column{table, *north, 90} : lengths(table, *north);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    track.points.push_back({easts.at(row), norths.at(row)});
  }
  if (const auto elevation = table.find_column(elevation_names, remedy)) {
    const Column heights = lengths(table, *elevation);
    for (std::size_t row = 0; row < table.row_count(); ++row) {
      if (!table.text(row, *elevation).empty()) track.points[row].elevation_m = heights.at(row);
    }
  }
  return track;
}

}  // namespace simrun
