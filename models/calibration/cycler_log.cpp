#include "models/calibration/cycler_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/core/time.hpp"
#include "engine/input/table.hpp"
#include "engine/input/table/number.hpp"

namespace simrun::fit {
namespace {

using Names = std::span<const std::string_view>;

constexpr auto time_names = std::to_array<std::string_view>(
    {"prog time", "test time", "total time", "elapsed time", "elapsed", "run time"});
constexpr auto time_hints = std::to_array<std::string_view>({"time", "zeit", "seconds"});
constexpr auto current_names = std::to_array<std::string_view>(
    {"current", "cell current", "battery current", "current measured", "strom"});
constexpr auto current_hints = std::to_array<std::string_view>({"i", "amps", "cur", "curr"});
constexpr auto voltage_names =
    std::to_array<std::string_view>({"voltage", "cell voltage", "battery voltage",
                                     "terminal voltage", "voltage measured", "spannung"});
constexpr auto voltage_hints =
    std::to_array<std::string_view>({"v", "u", "volts", "ecell", "ewe", "potential"});
constexpr auto not_the_cell =
    std::to_array<std::string_view>({"amb", "chamber", "env", "room", "oven", "set"});

/// One of the things that a log holds, and how to know its column.
struct Role {
  std::string_view flag;
  Dimension dimension;
  std::string_view usual_unit;
  Names names;
  Names hints;   ///< headings that count only where none of `names` is present
  double least;  ///< in the usual unit
  double most;
};

constexpr Role time_role{"time", Dimension::time, "s", time_names, time_hints, -1e12, 1e12};
constexpr Role current_role{"current", Dimension::current, "A", current_names, current_hints, -1e4,
                            1e4};
constexpr Role voltage_role{"voltage", Dimension::voltage, "V", voltage_names, voltage_hints, 0.01,
                            1000};

class Reader {
 public:
  Reader(const Table& table, Warnings& warnings) : table_(table), warnings_(warnings) {}

  std::vector<double> read(const Role& role, const ColumnChoice& choice) {
    const std::size_t column = find(role, choice.heading);
    if (role.dimension == Dimension::time && parse_clock_s(table_.text(0, column))) {
      claim(column, role.flag, "h:mm:ss");
      return in_order(clock_readings_s(column), column);
    }
    std::vector<double> values = table_.numbers(column);
    const Unit unit = unit_of(role, column, choice.unit);
    claim(column, role.flag, unit.name);
    for (std::size_t row = 0; row < values.size(); ++row) {
      values[row] = unit.to_base(values[row]);
      if (values[row] >= role.least && values[row] <= role.most) continue;
      refuse_value(row, column, unit.name, role.flag);
    }
    return role.dimension == Dimension::time ? in_order(std::move(values), column) : values;
  }

  /// Empty if there is no such column.
  std::vector<double> read_temp_c(const ColumnChoice& choice) {
    const auto column = find_temperature(choice.heading);
    if (!column) {
      reading_ += "no temperature, ";
      return {};
    }
    const std::string_view unit = temperature_unit(*column, choice.unit);
    claim(*column, "temperature", unit);
    std::vector<double> values = table_.numbers(*column);
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (unit == "K") values[row] -= 273.15;
      if (unit == "degF") values[row] = (values[row] - 32) / 1.8;
      if (values[row] < -80 || values[row] > 150) refuse_value(row, *column, unit, "temperature");
    }
    return values;
  }

  [[nodiscard]] const std::string& reading() const { return reading_; }

 private:
  [[nodiscard]] std::size_t find(const Role& role, std::string_view heading) const {
    if (!heading.empty()) return table_.column(heading);
    const std::string remedy = fmt::format("name its column with --{}", role.flag);
    for (const Names names : {role.names, role.hints}) {
      if (const auto column = table_.find_column(names, remedy)) return *column;
    }
    throw InputError(
        fmt::format("{}, none is known as the {}; {}", table_.header_place(), role.flag, remedy));
  }

  // Sensors are named too freely for a list: LogTemp001, Aux_Temperature_1, T (degC).
  [[nodiscard]] std::optional<std::size_t> find_temperature(std::string_view heading) const {
    if (equal_ignoring_case(heading, "none")) return std::nullopt;
    if (!heading.empty()) return table_.column(heading);
    std::optional<std::size_t> found;
    for (std::size_t column = 0; column < table_.column_count(); ++column) {
      const std::string name = comparable(table_.name(column));
      const auto has = [&](std::string_view part) { return name.find(part) != std::string::npos; };
      const std::string unit = comparable(table_.unit_text(column));
      const bool is_temperature = has("temp") || unit == "°c" || unit == "degc" || name == "tc";
      if (!is_temperature || std::ranges::any_of(not_the_cell, has)) continue;
      if (found) {
        throw InputError(fmt::format("{} and {} could both be meant; name one with --temperature",
                                     table_.heading_place(*found), in_quotes(table_.name(column))));
      }
      found = column;
    }
    return found;
  }

  [[nodiscard]] std::string_view temperature_unit(std::size_t column,
                                                  std::string_view chosen) const {
    const std::string unit = comparable(chosen.empty() ? table_.unit_text(column) : chosen);
    if (unit == "k" || unit == "kelvin") return "K";
    if (unit == "f" || unit == "°f" || unit == "degf") return "degF";
    if (chosen.empty() || unit == "c" || unit == "°c" || unit == "degc") return "degC";
    throw InputError(
        fmt::format("--temperature-unit must be one of degC, degF, K, not {}", in_quotes(chosen)));
  }

  Unit unit_of(const Role& role, std::size_t column, std::string_view chosen) {
    if (!chosen.empty()) {
      if (const auto unit = find_unit(role.dimension, chosen)) return *unit;
      throw InputError(fmt::format("--{}-unit must be one of {}, not {}", role.flag,
                                   unit_names(role.dimension), in_quotes(chosen)));
    }
    const std::string remedy = fmt::format("give --{}-unit", role.flag);
    if (const auto unit = table_.unit(column, role.dimension, remedy)) return *unit;
    warnings_.push_back(fmt::format("{} states no unit, so it is read in {}; {} if that is wrong",
                                    table_.heading_place(column), role.usual_unit, remedy));
    return {role.dimension, role.usual_unit};
  }

  void claim(std::size_t column, std::string_view flag, std::string_view unit) {
    if (std::ranges::find(claimed_, column) != claimed_.end()) {
      throw InputError(fmt::format("{} cannot also be the {}; name another column with --{}",
                                   table_.heading_place(column), flag, flag));
    }
    claimed_.push_back(column);
    reading_ += fmt::format("{} {} in {}, ", flag, in_quotes(table_.name(column)), unit);
  }

  [[noreturn]] void refuse_value(std::size_t row, std::size_t column, std::string_view unit,
                                 std::string_view flag) const {
    throw InputError(fmt::format("{0}: {1} {2} is no {3} of a cell test; see --{3} and --{3}-unit",
                                 table_.place(row, column), in_quotes(table_.text(row, column)),
                                 unit, flag));
  }

  [[nodiscard]] std::vector<double> clock_readings_s(std::size_t column) const {
    std::vector<double> readings_s;
    for (std::size_t row = 0; row < table_.row_count(); ++row) {
      const auto reading_s = parse_clock_s(table_.text(row, column));
      if (!reading_s) refuse_value(row, column, "as h:mm:ss", "time");
      readings_s.push_back(*reading_s);
    }
    return readings_s;
  }

  [[nodiscard]] std::vector<double> in_order(std::vector<double> time_s, std::size_t column) const {
    if (const auto fall = std::ranges::is_sorted_until(time_s); fall != time_s.end()) {
      throw InputError(
          fmt::format("{}: time goes back; name the column of the whole test's time with --time",
                      table_.place(static_cast<std::size_t>(fall - time_s.begin()), column)));
    }
    if (time_s.back() - time_s.front() > max_time_s) {
      throw InputError(fmt::format("{} spans more than {:.0f} s; see --time-unit",
                                   table_.heading_place(column), max_time_s));
    }
    return time_s;
  }

  const Table& table_;
  Warnings& warnings_;
  std::vector<std::size_t> claimed_;
  std::string reading_;
};

// Voltage falls when a discharge begins and while it lasts, and rises with a charge.
bool positive_discharges(std::span<const double> current_a, std::span<const double> voltage_v) {
  double rise = 0;
  for (std::size_t row = 1; row < current_a.size(); ++row) {
    rise += current_a[row] * (voltage_v[row] - voltage_v[row - 1]);
  }
  return rise <= 0;
}

}  // namespace

CyclerLog read_cycler_log(std::string_view bytes, std::string_view file_name,
                          const LogColumns& columns, Warnings& warnings) {
  const Table table(bytes, file_name, warnings);
  Reader reader(table, warnings);
  const std::vector<double> time_s = reader.read(time_role, columns.time);
  const std::vector<double> current_a = reader.read(current_role, columns.current);
  const std::vector<double> voltage_v = reader.read(voltage_role, columns.voltage);
  const std::vector<double> temp_c = reader.read_temp_c(columns.temperature);

  const bool is_detected = columns.sign == DischargeSign::Detect;
  const bool seems_positive = positive_discharges(current_a, voltage_v);
  const bool is_positive = is_detected ? seems_positive : columns.sign == DischargeSign::Positive;
  const std::string_view sign = is_positive ? "positive" : "negative";
  if (is_positive != seems_positive) {
    warnings.push_back(
        fmt::format("{}: voltage rises with {} current, unlike in a discharge", file_name, sign));
  }

  CyclerLog log{std::string(file_name),
                {},
                fmt::format("{}{} current discharges ({})", reader.reading(), sign,
                            is_detected ? "detected" : "given")};
  for (std::size_t row = 0; row < time_s.size(); ++row) {
    Sample sample{time_s[row], is_positive ? current_a[row] : 0 - current_a[row], voltage_v[row],
                  temp_c.empty() ? unset : temp_c[row]};
    if (row > 0) {
      const Sample& last = log.samples.back();
      const double hours = (sample.time_s - last.time_s) / 3600;
      sample.drawn_ah = last.drawn_ah + (last.current_a + sample.current_a) / 2 * hours;
    }
    log.samples.push_back(sample);
  }
  return log;
}

}  // namespace simrun::fit
