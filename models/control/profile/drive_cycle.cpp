#include "models/control/profile/drive_cycle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/core/error.hpp"
#include "engine/core/math.hpp"
#include "engine/core/names.hpp"
#include "engine/input/columns.hpp"
#include "engine/input/time_column.hpp"
#include "models/control/profile/trip_columns.hpp"

namespace simrun {
namespace {

constexpr ColumnRemedies profile_remedies{"set `{0}` in [profile] to the heading of the column",
                                          "set `{0}_unit` in [profile]"};

constexpr ColumnRole bench_current_role{"current", Dimension::current, "amperes"};
constexpr ColumnRole bench_power_role{"power", Dimension::power, "watts"};

// These two are never read unasked. They are looked for so that a message can explain why.
constexpr ColumnRole distance_role{.key = "distance",
                                   .dimension = Dimension::length,
                                   .words = "distance, dist, odometer, position, strecke, weg"};
constexpr ColumnRole terrain_role{.key = "terrain",
                                  .words = "elevation, elev, altitude, alt, height, höhe, pitch"};

ColumnChoice choice_of(std::string_view heading, std::string_view unit) {
  return {std::string(heading), std::string(unit)};
}

/// In mechanics, "s" beside "v" is the distance. Elsewhere it stands for seconds.
bool is_distance_symbol(const Table& table, std::size_t column) {
  const std::string_view name = table.name(column);
  if (comparable(name) != "s" && comparable(split_heading(name).stem) != "s") return false;
  if (const std::string_view unit = table.unit_text(column); unit != name && name != "<s>") {
    return find_unit(Dimension::length, unit).has_value();
  }
  const auto speeds = match_columns(table, vehicle_speed_role);
  return name == "<s>" || (!speeds.empty() && comparable(table.name(speeds[0].column)) == "v");
}

TableColumn find_time(const Table& table, ColumnReader& reader, const CycleColumns& columns) {
  const ColumnChoice choice = choice_of(columns.time, columns.time_unit);
  const auto is_time = [&](const TableColumn& column) {
    return !is_distance_symbol(table, column.index);
  };
  const auto time = reader.find(time_role, choice, is_time);
  if (time && (!columns.time.empty() || is_time(*time))) return *time;
  const auto distances = match_columns(table, distance_role);
  for (std::size_t column = 0; column < table.column_count(); ++column) {
    if (is_distance_symbol(table, column) ||
        (!distances.empty() && distances[0].column == column)) {
      throw InputError(fmt::format(
          "{}: the table goes by distance, but a profile goes by time; add a column of time, or "
          "set `time` in [profile] to its heading",
          table.heading_place(column)));
    }
  }
  return reader.require(time_role, choice);
}

std::vector<double> read_grade_percent(const Table& table, ColumnReader& reader,
                                       const TableColumn& column, Warnings& warnings) {
  std::vector<double> grades = reader.numbers(column, Gaps::as_nan);
  if (reader.stated_unit(column)) return grades;
  const std::string remedy =
      fmt::format("set `grade_unit` in [profile] to one of {}", unit_names(Dimension::grade));
  const auto steepest = std::ranges::max_element(
      grades, {}, [](double grade) { return is_set(grade) ? std::abs(grade) : -1; });
  if (std::abs(*steepest) >= 100) {  // No road is as steep as 45 degrees.
    const auto row = static_cast<std::size_t>(steepest - grades.begin());
    throw InputError(fmt::format("{}: {} has no unit and is too steep for a fraction; {}",
                                 table.place(row, column.index),
                                 in_quotes(table.text(row, column.index)), remedy));
  }
  if (*steepest != 0) {
    warnings.push_back(
        fmt::format("{} states no unit, so it is read as a fraction (0.05 is 5 %); {}",
                    table.heading_place(column.index), remedy));
  }
  return grades;
}

/// Empty unless the grade is needed and has a column.
std::vector<double> find_grade_percent(const Table& table, ColumnReader& reader,
                                       const CycleColumns& columns, Warnings& warnings) {
  // A misspelt `grade` is refused even while the grade is not used.
  if (!columns.needs_grade && columns.grade.empty()) return {};
  const auto column = reader.find(road_grade_role, choice_of(columns.grade, columns.grade_unit));
  if (!columns.needs_grade) return {};
  if (!column) {
    if (const auto terrain = match_columns(table, terrain_role); !terrain.empty()) {
      warnings.push_back(
          fmt::format("{} is not used, so the road is flat; for hills, name it with `elevation` in "
                      "[profile], or "
                      "a column of slope with `grade`",
                      table.heading_place(terrain[0].column)));
    }
    return {};
  }
  std::vector<double> grades = read_grade_percent(table, reader, *column, warnings);
  if (const std::size_t gaps = fill_gaps(grades); gaps > 0) {
    reader.note(fmt::format("filled {} in the grade", counted(gaps, "gap")));
  }
  return grades;
}

/// The rows that have both a time and a value. A logger writes a row whenever any of its channels
/// has news. In a table without other channels, a gap is a mistake.
std::vector<std::size_t> complete_rows(const Table& table, ColumnReader& reader,
                                       const TableColumn& time, const TableColumn& demand,
                                       const std::vector<double>& time_s) {
  const bool has_other_channels =
      table.column_count() > (has_column(table, road_grade_role, "") ? 3 : 2);
  std::vector<std::size_t> rows;
  double longest_hole_s = 0;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (table.is_gap(row, time.index) || table.is_gap(row, demand.index)) {
      if (has_other_channels) continue;
      table.refuse_as_number(row, table.is_gap(row, time.index) ? time.index : demand.index);
    }
    if (!rows.empty() && time_s[row] < time_s[rows.back()]) {
      throw InputError(fmt::format("{}: time goes back from {} to {}", table.place(row, time.index),
                                   in_quotes(table.text(rows.back(), time.index)),
                                   in_quotes(table.text(row, time.index))));
    }
    if (!rows.empty() && row > rows.back() + 1) {
      longest_hole_s = std::max(longest_hole_s, time_s[row] - time_s[rows.back()]);
    }
    rows.push_back(row);
  }
  if (rows.empty() || time_s[rows.back()] == time_s[rows.front()]) {
    throw InputError(fmt::format("{}: a cycle needs at least two rows with different times",
                                 table.heading_place(time.index)));
  }
  if (rows.size() < table.row_count()) {
    reader.note(fmt::format(
        "skipped {} without a time or a {}{}", counted(table.row_count() - rows.size(), "row"),
        demand.role.key,
        longest_hole_s > 0 ? fmt::format(", bridging up to {:.6g} s", longest_hole_s) : ""));
  }
  return rows;
}

/// Nine in ten steps of a recording are no longer than this. It is 0 for a table too short to tell.
double usual_step_s(const std::vector<double>& time_s) {
  constexpr std::size_t fewest_rows = 20;
  if (time_s.size() < fewest_rows) return 0;
  std::vector<double> steps_s(time_s.size());
  std::adjacent_difference(time_s.begin(), time_s.end(), steps_s.begin());
  const auto usual = steps_s.begin() + static_cast<std::ptrdiff_t>(steps_s.size() * 9 / 10);
  std::nth_element(steps_s.begin() + 1, usual, steps_s.end());
  return *usual;
}

// A logger that counts from its start writes ms or us, and no logger of speed waits for minutes.
void refuse_unknown_ticks(const Table& table, const TableColumn& time, double step_s,
                          std::size_t first_row) {
  constexpr double first_unix_s = 9e8;
  const bool is_stamp = lower_case(table.name(time.index)).find("stamp") != std::string::npos;
  if (!is_stamp || step_s < 100 || holds_clock_times(table, time.index)) return;
  if (table.quantities(time.index, Gaps::as_nan)[first_row] >= first_unix_s) return;
  throw InputError(
      fmt::format("{} states no unit and rises by {:g} in each row; set `time_unit` in [profile]",
                  table.heading_place(time.index), step_s));
}

void warn_of_pause(const DriveCycle& cycle, double step_s, std::string_view file_name,
                   Warnings& warnings) {
  for (std::size_t row = 1; row < cycle.speed.size() && step_s > 0; ++row) {
    const double pause_s = cycle.time_s[row] - cycle.time_s[row - 1];
    if (pause_s < std::max(30.0, 30 * step_s)) continue;
    if (cycle.speed[row - 1] == 0 && cycle.speed[row] == 0) continue;
    warnings.push_back(
        fmt::format("{}: there are no rows for {:g} s after {:g} s, and the vehicle drives on "
                    "through that pause; if it stood, add rows with a speed of 0",
                    file_name, pause_s, cycle.time_s[row - 1]));
    return;
  }
}

}  // namespace

DriveCycle read_drive_cycle(std::string_view bytes, std::string_view file_name,
                            const CycleColumns& columns, Warnings& warnings) {
  const bool is_power = !columns.power.empty();
  const bool is_bench = is_power || !columns.current.empty();
  const ColumnRole& role = is_power   ? bench_power_role
                           : is_bench ? bench_current_role
                                      : vehicle_speed_role;
  const ColumnChoice choice = is_power   ? choice_of(columns.power, columns.power_unit)
                              : is_bench ? choice_of(columns.current, columns.current_unit)
                                         : choice_of(columns.speed, columns.speed_unit);
  const auto merit = [&](const Table& sheet) {
    return (has_column(sheet, time_role, columns.time) ? 1U : 0U) +
           (has_column(sheet, role, choice.heading) ? 1U : 0U);
  };
  const Table table(bytes, file_name, warnings,
                    {columns.sheet, merit, "set `sheet` in [profile] to read another"});
  ColumnReader reader(table, warnings, profile_remedies);
  const TableColumn time = find_time(table, reader, columns);
  const TableColumn demand = reader.require(role, choice);

  DriveCycle cycle;
  cycle.time_s = reader.times_s(time, Gaps::as_nan);
  (is_power   ? cycle.power_w
   : is_bench ? cycle.current_a
              : cycle.speed) = reader.numbers(demand, Gaps::as_nan);
  cycle.speed_is_rpm = reader.stated_unit(demand).value_or(Unit{}).name == "rpm";
  if (!is_bench && columns.elevation.empty()) {
    cycle.grade_percent = find_grade_percent(table, reader, columns, warnings);
  }

  const std::vector<std::size_t> rows = complete_rows(table, reader, time, demand, cycle.time_s);
  for (auto* const values :
       {&cycle.time_s, &cycle.speed, &cycle.current_a, &cycle.power_w, &cycle.grade_percent}) {
    keep_rows(*values, rows);
  }
  const double start_s = cycle.time_s.front();
  for (double& time_s : cycle.time_s) time_s -= start_s;
  const double step_s = usual_step_s(cycle.time_s);
  if (!is_bench && !reader.stated_unit(time)) refuse_unknown_ticks(table, time, step_s, rows[0]);
  warn_of_pause(cycle, step_s, file_name, warnings);
  reader.report();
  read_trip_columns(table, columns, rows, cycle, warnings);
  return cycle;
}

}  // namespace simrun
