#include "models/control/profile/drive_cycle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

using Names = std::span<const std::string_view>;

constexpr auto time_names =
    std::to_array<std::string_view>({"time", "prog time", "elapsed time", "elapsed", "test time",
                                     "total time", "cycle time", "cycSecs", "zeit"});
constexpr auto time_hints = std::to_array<std::string_view>(
    {"t", "timestamp", "s", "sec", "secs", "seconds", "ms", "min", "minutes", "hours"});
constexpr auto speed_names = std::to_array<std::string_view>(
    {"speed", "velocity", "vehicle speed", "target speed", "cycMps", "geschwindigkeit"});
constexpr auto speed_hints = std::to_array<std::string_view>(
    {"v", "vel", "mps", "m/s", "km/h", "kph", "mph", "rpm", "motor rpm", "motor speed"});
constexpr auto grade_names = std::to_array<std::string_view>(
    {"grade", "slope", "gradient", "road grade", "cycGrade", "steigung"});
constexpr auto grade_hints = std::to_array<std::string_view>({"incline"});

/// One of the quantities that a cycle holds, and how to recognise its column.
struct Role {
  std::string_view key;  ///< The key in `[profile]`. The key of its unit adds "_unit".
  Dimension dimension;
  Names names;
  Names hints;  ///< These headings count only where none of `names` is present.
};

constexpr Role time_role{"time", Dimension::time, time_names, time_hints};
constexpr Role speed_role{"speed", Dimension::speed, speed_names, speed_hints};
constexpr Role grade_role{"grade", Dimension::grade, grade_names, grade_hints};
constexpr Role current_role{"current", Dimension::current};

std::string column_remedy(const Role& role) {
  return fmt::format("set `{}` in [profile] to the heading of the column", role.key);
}

std::string unit_remedy(const Role& role) {
  return fmt::format("set `{}_unit` in [profile] to one of {}", role.key,
                     unit_names(role.dimension));
}

std::optional<std::size_t> find_column(const Table& table, const Role& role,
                                       std::string_view chosen) {
  if (!chosen.empty()) return table.column(chosen);
  if (const auto named = table.find_column(role.names, column_remedy(role))) return named;
  return table.find_column(role.hints, column_remedy(role));
}

std::size_t required_column(const Table& table, const Role& role, std::string_view chosen) {
  if (const auto column = find_column(table, role, chosen)) return *column;
  throw InputError(fmt::format("{}, none is known as the {}; {}", table.header_place(), role.key,
                               column_remedy(role)));
}

/// The unit that `[profile]` sets, or else the one that the table states.
std::optional<Unit> unit_of(const Table& table, std::size_t column, const Role& role,
                            std::string_view chosen, Warnings& warnings) {
  const std::string remedy = fmt::format("set `{}_unit` in [profile]", role.key);
  if (chosen.empty()) {
    // The heading "v" is a speed's symbol here, not volts.
    if (table.unit_text(column) == table.name(column) && comparable(table.name(column)) == "v") {
      return std::nullopt;
    }
    return table.unit(column, role.dimension, remedy);
  }
  const auto unit = find_unit(role.dimension, chosen);
  if (!unit) {
    throw InputError(fmt::format("{}: {} is not a unit of {}; {}", table.heading_place(column),
                                 in_quotes(chosen), role.key, unit_remedy(role)));
  }
  const auto stated = find_unit(role.dimension, table.unit_text(column));
  if (stated && stated->name != unit->name) {
    warnings.push_back(fmt::format("{} states {}, but is read in {} as `{}_unit` says",
                                   table.heading_place(column), stated->name, unit->name,
                                   role.key));
  }
  return unit;
}

std::vector<double> converted(std::vector<double> values, const Unit& unit, const Table& table,
                              std::size_t column) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] = unit.to_base(values[row]);
    if (!std::isfinite(values[row])) {
      throw InputError(fmt::format("{}: {} is too large", table.place(row, column),
                                   in_quotes(table.text(row, column))));
    }
  }
  return values;
}

std::vector<double> clock_readings_s(const Table& table, std::size_t column) {
  std::vector<double> readings_s(table.row_count());
  for (std::size_t row = 0; row < readings_s.size(); ++row) {
    const auto reading_s = parse_clock_s(table.text(row, column));
    if (!reading_s) {
      throw InputError(fmt::format("{}: {} is not a time; write a number or h:mm:ss in every row",
                                   table.place(row, column), in_quotes(table.text(row, column))));
    }
    readings_s[row] = *reading_s;
  }
  return readings_s;
}

std::vector<double> read_time_s(const Table& table, std::size_t column,
                                std::string_view chosen_unit, Warnings& warnings) {
  const bool is_clock = table.text(0, column).find(':') != std::string_view::npos;
  std::vector<double> times = is_clock ? clock_readings_s(table, column) : table.numbers(column);
  if (const auto fall = std::ranges::is_sorted_until(times); fall != times.end()) {
    const auto row = static_cast<std::size_t>(fall - times.begin());
    throw InputError(fmt::format("{}: time goes back from {} to {}", table.place(row, column),
                                 in_quotes(table.text(row - 1, column)),
                                 in_quotes(table.text(row, column))));
  }
  const double start = times.front();
  if (times.back() == start) {
    throw InputError(fmt::format("{}: a cycle needs at least two rows with different times",
                                 table.heading_place(column)));
  }
  for (double& time : times) time -= start;
  if (is_clock) return times;

  const auto unit = unit_of(table, column, time_role, chosen_unit, warnings);
  if (!unit) {
    warnings.push_back(fmt::format("{} states no unit, so it is read as seconds; {}",
                                   table.heading_place(column), unit_remedy(time_role)));
  }
  return converted(std::move(times), unit.value_or(Unit{Dimension::time, "s"}), table, column);
}

std::vector<double> read_grade_percent(const Table& table, std::size_t column,
                                       std::string_view chosen_unit, Warnings& warnings) {
  std::vector<double> grades = table.numbers(column);
  if (const auto unit = unit_of(table, column, grade_role, chosen_unit, warnings)) {
    return converted(std::move(grades), *unit, table, column);
  }
  const auto steepest = std::ranges::max_element(grades, {}, [](double g) { return std::abs(g); });
  if (std::abs(*steepest) >= 1) {  // No road is as steep as 45 degrees.
    const auto row = static_cast<std::size_t>(steepest - grades.begin());
    throw InputError(fmt::format("{}: {} has no unit and is too steep for a fraction; {}",
                                 table.place(row, column), in_quotes(table.text(row, column)),
                                 unit_remedy(grade_role)));
  }
  if (*steepest != 0) {
    warnings.push_back(
        fmt::format("{} states no unit, so it is read as a fraction (0.05 is 5 %); {}",
                    table.heading_place(column), unit_remedy(grade_role)));
  }
  for (double& grade : grades) grade *= 100;
  return grades;
}

std::vector<double> read_current_a(const Table& table, const CycleColumns& columns,
                                   Warnings& warnings) {
  const std::size_t column = table.column(columns.current);
  const auto unit = unit_of(table, column, current_role, columns.current_unit, warnings);
  if (!unit) {
    warnings.push_back(fmt::format("{} states no unit, so it is read as amperes; {}",
                                   table.heading_place(column), unit_remedy(current_role)));
  }
  return converted(table.numbers(column), unit.value_or(Unit{Dimension::current, "A"}), table,
                   column);
}

}  // namespace

DriveCycle read_drive_cycle(std::string_view bytes, std::string_view file_name,
                            const CycleColumns& columns, Warnings& warnings) {
  const Table table(bytes, file_name, warnings);
  const std::size_t time = required_column(table, time_role, columns.time);
  if (!columns.current.empty()) {
    return {.time_s = read_time_s(table, time, columns.time_unit, warnings),
            .current_a = read_current_a(table, columns, warnings)};
  }
  const std::size_t speed = required_column(table, speed_role, columns.speed);
  if (time == speed) {
    throw InputError(
        fmt::format("{} cannot be both time and speed; set `time` and `speed` in "
                    "[profile]",
                    table.heading_place(time)));
  }
  const auto speed_unit = unit_of(table, speed, speed_role, columns.speed_unit, warnings);
  if (!speed_unit) {
    throw InputError(
        fmt::format("{} states no unit; {}", table.heading_place(speed), unit_remedy(speed_role)));
  }

  DriveCycle cycle;
  cycle.time_s = read_time_s(table, time, columns.time_unit, warnings);
  cycle.speed = converted(table.numbers(speed), *speed_unit, table, speed);
  cycle.speed_is_rpm = speed_unit->name == "rpm";
  // A misspelt `grade` is refused even while the grade is not used.
  if (columns.needs_grade || !columns.grade.empty()) {
    const auto grade = find_column(table, grade_role, columns.grade);
    if (grade && columns.needs_grade) {
      cycle.grade_percent = read_grade_percent(table, *grade, columns.grade_unit, warnings);
    }
  }
  return cycle;
}

}  // namespace simrun
