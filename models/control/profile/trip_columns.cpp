#include "models/control/profile/trip_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "models/world/routes/slopes.hpp"
#include "models/world/tracks/smoothing.hpp"

namespace simrun {
namespace {

/// A column, and the values that it may hold. The limits refuse a logger's marks for "no value".
struct TripColumn {
  ColumnRole role;
  double low;
  double high;
};

constexpr TripColumn yaw_rate_column{{"yaw_rate", Dimension::angular_speed, "rad/s"}, -100, 100};
constexpr TripColumn extra_load_column{{"extra_load", Dimension::power, "W"}, 0, 1e9};
constexpr TripColumn ambient_column{{"ambient", Dimension::temperature, "degC"}, -100, 100};
constexpr TripColumn measured_power_column{{"measured_power", Dimension::power, "W"}, -1e9, 1e9};
constexpr TripColumn elevation_column{{"elevation", Dimension::length, "m"}, -9000, 9000};

/// A value for each row of the table, with NaN for gaps.
std::vector<double> read_within_limits(const Table& table, ColumnReader& reader,
                                       const TripColumn& wanted, std::string_view heading) {
  const TableColumn column = reader.require(wanted.role, {std::string(heading), ""});
  std::vector<double> values = reader.numbers(column, Gaps::as_nan);
  const auto wrong = std::ranges::find_if(
      values, [&](double value) { return value < wanted.low || value > wanted.high; });
  if (wrong != values.end()) {
    const auto row = static_cast<std::size_t>(wrong - values.begin());
    throw InputError(fmt::format("{}: {} must be from {:g} to {:g} {}, not {}",
                                 table.place(row, column.index), wanted.role.key, wanted.low,
                                 wanted.high, wanted.role.usual_unit,
                                 in_quotes(table.text(row, column.index))));
  }
  if (std::ranges::none_of(values, is_set)) {
    throw InputError(fmt::format("{} has no values", table.heading_place(column.index)));
  }
  return values;
}

/// Lays the trip out along a line, and treats its heights as those of a recorded track.
std::vector<double> segment_grades_percent(const DriveCycle& cycle, std::vector<double> heights_m,
                                           ColumnReader& reader) {
  const auto mean_mps = [&](std::size_t row) {
    return (cycle.speed[row] + cycle.speed[row + 1]) / 2;
  };
  Track track{.is_geographic = false};
  std::vector<Point2D> nodes;
  double along_m = 0;
  for (std::size_t row = 0; row < heights_m.size(); ++row) {
    if (row > 0)
      along_m += std::abs(mean_mps(row - 1)) * (cycle.time_s[row] - cycle.time_s[row - 1]);
    track.points.push_back({.east = along_m, .north = 0, .elevation_m = heights_m[row]});
    nodes.push_back({static_cast<float>(along_m), 0});
  }
  if (!(along_m <= max_coordinate_m))
    throw KeyError("profile.elevation", "goes with too long a trip");
  if (const auto ascent = smooth_elevations(track)) {
    reader.note(fmt::format("smoothed noisy elevations, from {:.0f} m of ascent to {:.0f} m",
                            ascent->recorded_m, ascent->smoothed_m));
    std::ranges::transform(track.points, heights_m.begin(), &TrackPoint::elevation_m);
  }
  std::vector<double> grades = slopes_percent(nodes, heights_m);
  if (grades.empty()) return grades;
  grades.erase(grades.begin());
  // A slope lies along the heading, so a vehicle that gains height in reverse faces downhill.
  for (std::size_t row = 0; row < grades.size(); ++row) {
    if (mean_mps(row) < 0) grades[row] = 0 - grades[row];
  }
  return grades;
}

}  // namespace

void read_trip_columns(const Table& table, const CycleColumns& columns,
                       std::span<const std::size_t> rows, DriveCycle& cycle, Warnings& warnings) {
  ColumnReader reader(table, warnings, {"set `{0}` in [profile] to the heading of the column"});
  const auto read = [&](const TripColumn& wanted, std::string_view heading) {
    if (heading.empty()) return std::vector<double>();
    std::vector<double> values = read_within_limits(table, reader, wanted, heading);
    if (const std::size_t gaps = fill_gaps(values); gaps > 0) {
      reader.note(fmt::format("filled {} in {}", counted(gaps, "gap"), in_quotes(heading)));
    }
    keep_rows(values, rows);
    return values;
  };
  cycle.yaw_rate_rad_s = read(yaw_rate_column, columns.yaw_rate);
  cycle.extra_load_w = read(extra_load_column, columns.extra_load);
  cycle.ambient_c = read(ambient_column, columns.ambient);
  cycle.measured_power_w = read(measured_power_column, columns.measured_power);
  if (!columns.elevation.empty()) {
    if (cycle.speed_is_rpm) throw KeyError("profile.elevation", "needs a speed that is not in rpm");
    std::vector<double> heights_m =
        read_within_limits(table, reader, elevation_column, columns.elevation);
    keep_rows(heights_m, rows);
    cycle.segment_grade_percent = segment_grades_percent(cycle, std::move(heights_m), reader);
  }
  reader.report();
}

}  // namespace simrun
