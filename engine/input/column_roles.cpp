#include "engine/input/column_roles.hpp"

#include <algorithm>

#include "engine/input/table/headings.hpp"
#include "engine/input/time_column.hpp"

namespace simrun {

constexpr ColumnRole time_role{
    .key = "time",
    .dimension = Dimension::time,
    .usual_unit = "seconds",
    .names =
        "time, prog time, elapsed time, elapsed, test time, total time, cycle time, cycSecs, zeit",
    .symbols = "t, timestamp, s, sec, secs, seconds, ms, min, minutes, hours",
    .words =
        "*time, timestamp*, stamp, elapsed, date, epoch, utc, secs, seconds, millis, *zeit, "
        "zeitstempel, temps, tiempo, tempo",
    .preferred = "elapsed, total, cumulative, test, relative, device, timestamp, *time, stamp",
    .excluded =
        "step, lap, phase, delta, diff, interval, zone, remaining, idle, stop*, stationary, "
        "moving, whilst, engine, response, constant"};

constexpr ColumnRole vehicle_speed_role{
    .key = "speed",
    .dimension = Dimension::speed,
    .names = "speed, velocity, vehicle speed, target speed, cycMps, geschwindigkeit",
    .symbols = "v, vel, mps, m/s, km/h, kmh, kph, mph, rpm, motor rpm, motor speed",
    .words =
        "*speed, spd, velocity, vel, vss, linear x, *geschwindigkeit, vitesse, velocidad, "
        "velocità",
    .preferred = "obd, vehicle, veh, vss, dyno, ground*, linear x, wheel*, gps",
    .excluded =
        "engine, fan, pump, shaft, turbo, wind*, air*, limit*, max*, min, minimum, average, "
        "avg, mean, diff*, error, accuracy, acc, accel*, vertical, lateral, angular, yaw, "
        "upper, lower, tolerance, left, right, front, rear, y, z, north, east, down"};

constexpr ColumnRole road_grade_role{
    .key = "grade",
    .dimension = Dimension::grade,
    .usual_unit = "fraction",
    .names = "grade, slope, gradient, road grade, cycGrade, steigung",
    .symbols = "incline",
    .words =
        "grade, grades, gradient*, grad, *slope, inclin*, roadgrad*, *steigung, *neigung, pente, "
        "pendiente, pendenza",
    .preferred = "road*",
    .excluded =
        "max*, min, average, avg, mean, cross*, side, lateral, bank*, fuel, temp*, id, error",
    .warns_of_usual_unit = false};

namespace {

std::optional<HeadingFit> fit_of(const Table& table, std::size_t column,
                                 const HeadingWords& heading, const ColumnRole& role) {
  const std::string_view written = table.unit_text(column);
  const auto unit = find_unit(role.dimension, written);
  const bool has_wrong_unit = !unit && role.dimension != Dimension::other &&
                              written != table.name(column) && is_known_unit(written);
  if (heading.is_one_of(role.names)) {
    return has_wrong_unit ? HeadingFit::wrong_unit : HeadingFit::name;
  }
  if (heading.is_one_of(role.symbols) && !has_wrong_unit) return HeadingFit::symbol;
  if (heading.has_any_of(role.excluded)) return std::nullopt;
  if (heading.has_any_of(role.words)) {
    // Many things turn, so only a name or a symbol makes revolutions the vehicle's speed.
    if (unit && unit->name == "rpm") return std::nullopt;
    if (!has_wrong_unit) return HeadingFit::words;
    return role.is_named_freely ? std::optional(HeadingFit::wrong_unit) : std::nullopt;
  }
  if (!unit) return std::nullopt;
  // One letter may be no unit at all, as in "Cycle C".
  if (role.is_named_freely && written.size() > 1) return HeadingFit::unit_alone;
  // A schedule may have a title where the names would be, and its units as the only headings.
  const bool is_schedule = table.column_count() == 2 && written != table.name(column) &&
                           split_heading(table.name(column)).unit.empty() &&
                           HeadingWords(written).is_one_of(role.symbols);
  return is_schedule ? std::optional(HeadingFit::unit_alone) : std::nullopt;
}

}  // namespace

std::vector<ColumnMatch> match_columns(const Table& table, const ColumnRole& role) {
  std::vector<ColumnMatch> matches;
  for (std::size_t column = 0; column < table.column_count(); ++column) {
    if (column > 0 && nanoseconds_follow(table, column - 1)) continue;
    const HeadingWords heading(table.name(column));
    if (const auto fit = fit_of(table, column, heading, role)) {
      matches.push_back({column, {*fit, heading.first_of(role.preferred).value_or(SIZE_MAX)}});
    }
  }
  // Of two columns that give the same in different units, the smaller unit is the less rounded.
  std::ranges::stable_sort(matches, {}, [&](const ColumnMatch& match) {
    const auto unit = find_unit(role.dimension, table.unit_text(match.column));
    const bool is_scaled = unit && !role.is_named_freely;
    return std::pair(match.rank, is_scaled ? unit->multiplier / unit->divisor : 1);
  });
  return matches;
}

bool has_column(const Table& table, const ColumnRole& role, std::string_view chosen) {
  if (chosen.empty()) return !match_columns(table, role).empty();
  const std::string name = comparable(chosen);  // which drops the commas that would make it a list
  return !match_columns(table, {.names = name}).empty();
}

std::optional<Unit> implied_unit(std::string_view heading, Dimension dimension) {
  const HeadingWords words(heading);
  if (words.has_any_of("linear x")) return find_unit(dimension, "mps");
  if (words.has_any_of("angular z, angular velocity z")) return find_unit(dimension, "rad/s");
  return std::nullopt;
}

}  // namespace simrun
