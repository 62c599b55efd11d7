#include "models/calibration/trip.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/core/time.hpp"
#include "models/calibration/trip_roles.hpp"
#include "models/messages/environment.hpp"

namespace simrun::fit {
namespace {

constexpr std::size_t least_rows = 4;
constexpr double least_trip_s = 2;

// A step of time is a hole in the log if it is longer than both of these.
constexpr double hole_s = 10;
constexpr double hole_in_mean_steps = 10;

using Values = std::vector<double>;

bool is_left_out(std::string_view heading) { return equal_ignoring_case(heading, "none"); }

/// Reads the columns of one table, at the rows that have a time and a speed.
class TripReader {
 public:
  TripReader(const Table& table, const TripColumns& columns, Warnings& warnings)
      : table_(table), columns_(columns), reader_(table, warnings, flag_remedies) {
    const TableColumn time = reader_.require(time_role, columns.log.time);
    const TableColumn speed = reader_.require(vehicle_speed_role, columns.speed);
    if (reader_.stated_unit(speed).value_or(Unit{}).name == "rpm") {
      throw InputError(table.heading_place(speed.index) +
                       " is in rpm, but a trip needs the speed over the ground; see --speed");
    }
    time_s = reader_.times_s(time, Gaps::as_nan);
    speed_mps = within(speed, -200, 200);
    choose_rows(time, warnings);
  }

  /// Empty if the table has no such column. The limits refuse a logger's marks for "no value".
  Values optional(const ColumnRole& role, const ColumnChoice& choice, double low, double high) {
    if (is_left_out(choice.heading)) return {};
    const auto column = reader_.find(role, choice);
    return column ? filled(*column, low, high) : Values();
  }

  Values power_w() {
    const LogColumns& log = columns_.log;
    if (log.current.heading.empty() && log.voltage.heading.empty()) {
      Values power = optional(pack_power_role, columns_.power, -1e8, 1e8);
      if (!power.empty()) return power;
      if (!has_column(table_, pack_current_role, "")) {
        throw InputError(table_.header_place() +
                         ", none is known as the pack's power or current; name a column with "
                         "--power, or two with --voltage and --current");
      }
    }
    Values power = filled(reader_.require(pack_current_role, log.current), -1e4, 1e4);
    const Values voltage_v = filled(reader_.require(pack_voltage_role, log.voltage), 0, 1e4);
    for (std::size_t row = 0; row < power.size(); ++row) power[row] *= voltage_v[row];
    return power;
  }

  Values extra_load_w() {
    Values sum;
    const auto add = [&](const ColumnRole& role, const std::string& heading) {
      const Values part = optional(role, {heading, columns_.extra_load_unit}, 0, 1e8);
      sum.resize(std::max(sum.size(), part.size()));
      for (std::size_t row = 0; row < part.size(); ++row) sum[row] += part[row];
    };
    for (const std::string& heading : columns_.extra_loads) add(extra_load_role, heading);
    if (!columns_.extra_loads.empty()) return sum;
    add(extra_load_role, "");
    if (!sum.empty()) return sum;
    add(heating_role, "");
    add(cooling_role, "");
    return sum;
  }

  /// Makes discharges positive. A vehicle draws on its pack whenever it neither slows nor descends.
  void orient(Values& power_w, const Trip& trip, Warnings& warnings) {
    double driving_j = 0;
    for (std::size_t row = 0; row + 1 < time_s.size(); ++row) {
      const double step_s = time_s[row + 1] - time_s[row];
      const double climb_mps = gravity_mps2 * trip.grade_percent(row) / 100 * step_s;
      const double gain_mps = speed_mps[row + 1] - speed_mps[row] + climb_mps;
      if (gain_mps * Trip::mean(speed_mps, row) >= 0) {
        driving_j += Trip::mean(power_w, row) * step_s;
      }
    }
    if (std::ranges::all_of(power_w, [](double power) { return power == 0; })) {
      throw InputError(fmt::format("{}: the pack's power is 0 throughout", table_.source()));
    }
    const bool is_detected = columns_.log.sign == DischargeSign::Detect;
    const bool is_positive =
        is_detected ? driving_j >= 0 : columns_.log.sign == DischargeSign::Positive;
    const std::string_view sign = is_positive ? "positive" : "negative";
    if (is_positive != (driving_j >= 0)) {
      warnings.push_back(fmt::format("{}: if {} discharges, then driving charges the pack",
                                     table_.source(), sign));
    }
    for (double& power : power_w) power = is_positive ? power : 0 - power;
    reader_.note(fmt::format("{} discharges ({})", sign, is_detected ? "detected" : "given"));
  }

  std::string account() {
    reader_.warn_of_unused_columns();
    return reader_.account();
  }

  Values time_s;
  Values speed_mps;

 private:
  Values within(const TableColumn& column, double low, double high) {
    Values values = reader_.numbers(column, Gaps::as_nan);
    const auto wrong =
        std::ranges::find_if(values, [&](double value) { return value < low || value > high; });
    if (wrong == values.end()) return values;
    const auto row = static_cast<std::size_t>(wrong - values.begin());
    throw InputError(fmt::format("{0}: {1} is no {2} of a trip; see --{2} and --{2}-unit",
                                 table_.place(row, column.index),
                                 in_quotes(table_.text(row, column.index)), column.role.key));
  }

  Values filled(const TableColumn& column, double low, double high) {
    Values values = within(column, low, high);
    if (const std::size_t gaps = fill_gaps(values); gaps > 0) {
      reader_.note(fmt::format("filled {} in {}", counted(gaps, "gap"),
                               in_quotes(table_.name(column.index))));
    }
    keep_rows(values, rows_);
    return values;
  }

  void choose_rows(const TableColumn& time, Warnings& warnings) {
    for (std::size_t row = 0; row < table_.row_count(); ++row) {
      if (!is_set(time_s[row]) || !is_set(speed_mps[row])) continue;
      if (!rows_.empty() && time_s[row] < time_s[rows_.back()]) {
        throw InputError(fmt::format("{}: time goes back; give each trip a file of its own",
                                     table_.place(row, time.index)));
      }
      rows_.push_back(row);
    }
    if (const std::size_t skipped = table_.row_count() - rows_.size(); skipped > 0) {
      reader_.note(fmt::format("skipped {} without a time or a speed", counted(skipped, "row")));
    }
    keep_rows(time_s, rows_);
    keep_rows(speed_mps, rows_);
    const double duration_s = rows_.empty() ? 0 : time_s.back() - time_s.front();
    if (rows_.size() < least_rows || duration_s < least_trip_s || duration_s > max_time_s) {
      throw InputError(fmt::format(
          "{}: a trip needs {} rows or more, over {:g} to {:.0f} s, but this has {} over {:g} s",
          table_.heading_place(time.index), least_rows, least_trip_s, max_time_s, rows_.size(),
          duration_s));
    }
    warn_of_hole(time, duration_s / static_cast<double>(rows_.size()), warnings);
  }

  void warn_of_hole(const TableColumn& time, double mean_step_s, Warnings& warnings) const {
    for (std::size_t row = 1; row < rows_.size(); ++row) {
      const double step_s = time_s[row] - time_s[row - 1];
      if (step_s <= std::max(hole_s, hole_in_mean_steps * mean_step_s)) continue;
      warnings.push_back(fmt::format(
          "{}: nothing was logged for {:.0f} s, which is bridged by a straight line; if the logger "
          "was off, split the trip there",
          table_.place(rows_[row], time.index), step_s));
      return;
    }
  }

  const Table& table_;
  const TripColumns& columns_;
  ColumnReader reader_;
  std::vector<std::size_t> rows_;
};

struct CleanColumn {
  std::string_view key;  ///< In `[profile]`.
  std::string_view CycleColumns::*choice;
  std::string_view heading;
  Values values;
};

/// Writes the trip as a clean table and reads that as a profile does, so that the fit and the
/// replay see the very same trip.
void adopt(std::span<const CleanColumn> columns, Trip& trip) {
  CycleColumns choices{.needs_grade = true};
  trip.table.clear();
  trip.profile_keys.clear();
  for (const CleanColumn& column : columns) {
    if (column.values.empty()) continue;
    choices.*column.choice = column.heading;
    trip.profile_keys += fmt::format("{} = '{}'\n", column.key, column.heading);
    trip.table.append(column.heading).push_back(',');
  }
  for (std::size_t row = 0; row < columns.front().values.size(); ++row) {
    trip.table.back() = '\n';
    for (const CleanColumn& column : columns) {
      if (!column.values.empty()) trip.table += fmt::format("{:.6f},", column.values[row]);
    }
  }
  trip.table.back() = '\n';
  Warnings unheard;  // They would be about the clean table.
  trip.cycle = read_drive_cycle(trip.table, trip.file, choices, unheard);
}

}  // namespace

double Trip::grade_percent(std::size_t row) const {
  return cycle.segment_grade_percent.empty() ? mean(cycle.grade_percent, row)
                                             : cycle.segment_grade_percent[row];
}

Trip read_trip(std::string_view bytes, std::string_view file_name, const TripColumns& columns,
               double ambient_c, Warnings& warnings) {
  const auto merit = [&](const Table& sheet) {
    return has_column(sheet, vehicle_speed_role, columns.speed.heading) ? sheet.row_count() : 0;
  };
  const Table table(bytes, file_name, warnings,
                    {columns.log.sheet, merit, "choose one with --sheet"});
  TripReader reader(table, columns, warnings);
  Values power_w = reader.power_w();

  // A grade without a unit could be a fraction or a percentage, so it is refused.
  ColumnRole grade_role = road_grade_role;
  grade_role.usual_unit = {};
  const bool wants_elevation =
      !columns.elevation.heading.empty() && !is_left_out(columns.elevation.heading);
  const Values grade =
      wants_elevation ? Values() : reader.optional(grade_role, columns.grade, -100, 100);
  std::vector<CleanColumn> clean{
      {"time", &CycleColumns::time, "time_s", reader.time_s},
      {"speed", &CycleColumns::speed, "speed_mps", reader.speed_mps},
      {"grade", &CycleColumns::grade, "grade_percent", grade},
      {"elevation", &CycleColumns::elevation, "elevation_m",
       grade.empty() ? reader.optional(elevation_role, columns.elevation, -9000, 9000) : Values()},
      {"yaw_rate", &CycleColumns::yaw_rate, "yaw_rate_rad_s",
       reader.optional(yaw_rate_role, columns.yaw_rate, -100, 100)},
      {"extra_load", &CycleColumns::extra_load, "extra_load_w", reader.extra_load_w()},
      {"ambient", &CycleColumns::ambient, "ambient_temp_c",
       is_set(ambient_c)
           ? Values(power_w.size(), ambient_c)
           : reader.optional(air_temperature_role, columns.log.temperature, -100, 100)}};

  // The sign of the power follows from the slopes, which the profile's reader works out.
  Trip trip{.file = std::string(file_name)};
  adopt(clean, trip);
  reader.orient(power_w, trip, warnings);
  clean.push_back({"measured_power", &CycleColumns::measured_power, "pack_power_w", power_w});
  adopt(clean, trip);
  trip.reading = reader.account();
  return trip;
}

}  // namespace simrun::fit
