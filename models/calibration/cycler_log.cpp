#include "models/calibration/cycler_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/core/time.hpp"
#include "engine/input/table/number.hpp"
#include "models/calibration/cycler_clock.hpp"
#include "models/calibration/cycler_current.hpp"

namespace simrun::fit {
namespace {

constexpr ColumnRole cell_current_role{
    .key = "current",
    .dimension = Dimension::current,
    .usual_unit = "amperes",
    .names = "current, cell current, battery current, current measured, strom",
    .symbols = "i, amps, mamps, cur, curr",
    .words = "current, cur, curr, amps, i, *strom, courant",
    .preferred = "cell, batt*, measured, actual",
    .excluded =
        "aux*, range, limit*, set*, control, target, max*, min, density, load, charg*, "
        "discharg*, chg, step, cycle, start, end"};

constexpr ColumnRole cell_voltage_role{
    .key = "voltage",
    .dimension = Dimension::voltage,
    .usual_unit = "volts",
    .names = "voltage, cell voltage, battery voltage, terminal voltage, voltage measured, spannung",
    .symbols = "v, u, volts, ecell, ewe, potential",
    .words = "voltage, volt, volts, vol, potential, vbat*, ubat*, vcell, ucell, *spannung, tension",
    .preferred = "ecell, cell, terminal, batt*, measured, actual",
    .excluded =
        "aux*, range, limit*, set*, control, target, max*, min, ref*, anode, cathode, load, "
        "charg*, open, ocv, start, end, mid*, delta, diff*"};

constexpr ColumnRole cell_temperature_role{
    .key = "temperature",
    .dimension = Dimension::temperature,
    .usual_unit = "degC",
    .symbols = "tc",
    .words = "*temp*, thermocouple, t1",
    .preferred = "cell*, surf*, skin, batt*, can",
    .excluded =
        "*amb*, *env*, *room*, *oven*, *set*, ev, air, circuit, board, pcb, sink, heatsink, "
        "cool*, dt, rate, limit*, target, attempt*",
    .warns_of_usual_unit = false,
    .is_named_freely = true};

/// What a cell test can show, in base units.
struct Plausible {
  double least;
  double most;

  [[nodiscard]] bool excludes(double value) const { return value < least || value > most; }
};

constexpr Plausible plausible_s{-1e12, 1e12};
constexpr Plausible plausible_a{-1e4, 1e4};
constexpr Plausible plausible_v{0.01, 1000};
constexpr Plausible plausible_c{-80, 150};

constexpr double tolerated_charge_share = 0.02;
constexpr double useless_charge_factor = 1.5;

void refuse_implausible(const Table& table, const TableColumn& column,
                        std::span<const double> values, const Plausible& range) {
  const auto bad = std::ranges::find_if(values, [&](double each) { return range.excludes(each); });
  if (bad == values.end()) return;
  const auto row = static_cast<std::size_t>(bad - values.begin());
  throw InputError(fmt::format("{0}: {1} is no {2} of a cell test; see --{2} and --{2}-unit",
                               table.place(row, column.index),
                               in_quotes(table.text(row, column.index)), column.role.key));
}

std::vector<double> read_measured(const Table& table, ColumnReader& reader, const ColumnRole& role,
                                  const ColumnChoice& choice, const Plausible& range) {
  const TableColumn column = reader.require(role, choice);
  std::vector<double> values = reader.numbers(column, Gaps::as_nan);
  refuse_implausible(table, column, values, range);
  return values;
}

/// A channel without a sensor shows one value throughout: 0, or one that no cell has.
bool has_sensor(const Table& table, const TableColumn& column) {
  const std::size_t first = table.first_filled_row(column.index).value_or(0);
  for (std::size_t row = first; row < table.row_count(); ++row) {
    const bool differs = table.text(row, column.index) != table.text(first, column.index);
    if (differs && !table.is_gap(row, column.index)) return true;
  }
  const auto value = parse_number(split_quantity(table.text(first, column.index)).stem);
  return value && value->value != 0 && value->value > plausible_c.least && value->value < 500;
}

/// Empty if the log has no temperature of the cell.
std::vector<double> read_temp_c(const Table& table, ColumnReader& reader,
                                const ColumnChoice& choice) {
  if (equal_ignoring_case(choice.heading, "none")) return {};
  const auto suits = [&](const TableColumn& column) { return has_sensor(table, column); };
  const auto column = reader.find(cell_temperature_role, choice, suits);
  if (!column) return {};
  if (choice.heading.empty() && !suits(*column)) {
    reader.note(fmt::format("left out {}, which seems to have no sensor",
                            in_quotes(table.name(column->index))));
    return {};
  }
  std::vector<double> temp_c = reader.numbers(*column, Gaps::as_nan);
  refuse_implausible(table, *column, temp_c, plausible_c);
  if (const std::size_t gaps = fill_gaps(temp_c); gaps > 0) {
    reader.note(fmt::format("filled {} in the temperature", counted(gaps, "gap")));
  }
  return temp_c;
}

void count_charge(std::vector<Sample>& samples) {
  for (std::size_t at = 1; at < samples.size(); ++at) {
    const Sample& last = samples[at - 1];
    const double hours = (samples[at].time_s - last.time_s) / 3600;
    samples[at].drawn_ah = last.drawn_ah + (last.current_a + samples[at].current_a) / 2 * hours;
  }
}

/// Makes discharges positive, and says how their sign was known.
std::string orient(CyclerLog& log, DischargeSign given, Warnings& warnings) {
  const bool is_detected = given == DischargeSign::Detect;
  if (is_detected && charges_and_discharges_alike(log.samples)) {
    throw InputError(fmt::format(
        "{}: voltage both rises and falls under a steady current of one sign, so the current seems "
        "to lack its sign; export it with the column of states, or give --discharge if it is right",
        log.name));
  }
  const bool seems_positive = positive_discharges(log.samples);
  const bool is_positive = is_detected ? seems_positive : given == DischargeSign::Positive;
  const std::string_view sign = is_positive ? "positive" : "negative";
  if (is_positive != seems_positive) {
    warnings.push_back(
        fmt::format("{}: voltage rises with {} current, unlike in a discharge", log.name, sign));
  }
  if (!is_positive) {
    for (Sample& sample : log.samples) sample.current_a = 0 - sample.current_a;
    count_charge(log.samples);
  }
  return fmt::format("{} current discharges ({})", sign, is_detected ? "detected" : "given");
}

void judge_charge(const Table& table, ColumnReader& reader, const ChargeCheck& check,
                  const LogColumns& columns, Warnings& warnings) {
  if (std::abs(check.ratio() - 1) <= tolerated_charge_share) {
    reader.note(fmt::format("the charge agrees with {} within {:.1f} %",
                            in_quotes(table.name(check.column)),
                            std::ceil(1000 * std::abs(check.ratio() - 1) + 1e-9) / 10));
    return;
  }
  const std::string remark =
      fmt::format("{} counts {:.4g} Ah in the discharges, but current and time give {:.4g} Ah",
                  table.heading_place(check.column), check.counted_ah, check.integrated_ah);
  const bool has_given_unit = !columns.time.unit.empty() || !columns.current.unit.empty();
  if (std::max(check.ratio(), 1 / check.ratio()) > useless_charge_factor && !has_given_unit) {
    throw InputError(remark + "; give --time-unit or --current-unit, even if only to confirm them");
  }
  warnings.push_back(remark + ", which the fit uses; check the units, and look for missing rows");
}

/// The unit of time that the counter of charge points to, where the log states none.
std::string_view time_unit_shown_by(const ChargeCheck& check) {
  for (const auto& [name, seconds] : {std::pair{"min", 60.0}, {"h", 3600.0}, {"ms", 0.001}}) {
    if (std::abs(check.ratio() / seconds - 1) <= tolerated_charge_share) return name;
  }
  return {};
}

CyclerLog read_log(const Table& table, std::string_view file_name, const LogColumns& columns,
                   Warnings& warnings) {
  const std::size_t earlier_warnings = warnings.size();
  ColumnReader reader(table, warnings, flag_remedies);
  const CyclerClock clock = read_cycler_clock(table, reader, columns.time);
  refuse_implausible(table, clock.column, clock.time_s, plausible_s);
  const std::size_t time_warnings = warnings.size();
  std::vector<double> current_a =
      read_measured(table, reader, cell_current_role, columns.current, plausible_a);
  const bool has_current_unit = warnings.size() == time_warnings;
  const std::vector<double> voltage_v =
      read_measured(table, reader, cell_voltage_role, columns.voltage, plausible_v);
  const std::vector<double> temp_c = read_temp_c(table, reader, columns.temperature);
  const auto state = sign_by_state(table, current_a);

  CyclerLog log{std::string(file_name)};
  std::vector<std::size_t> rows;
  std::size_t incomplete = 0;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (table.is_gap(row, clock.column.index) || !is_set(current_a[row]) ||
        !is_set(voltage_v[row])) {
      ++incomplete;
    } else if (is_set(clock.time_s[row])) {
      rows.push_back(row);
      log.samples.push_back({clock.time_s[row], current_a[row], voltage_v[row],
                             temp_c.empty() ? unset : temp_c[row]});
    }
  }
  if (rows.empty()) {
    throw InputError(fmt::format("{}: no row has a time, a current and a voltage", table.source()));
  }
  if (incomplete > 0) {
    reader.note(fmt::format("skipped {} without a time, a current or a voltage",
                            counted(incomplete, "row")));
  }
  count_charge(log.samples);
  reader.note(state ? "the sign of the current comes from " + in_quotes(table.name(*state))
                    : orient(log, columns.sign, warnings));

  if (const auto check = check_charge(table, log.samples, rows)) {
    // A current in mA looks just like a time in ms, unless the current states its unit.
    const std::string_view shown = time_unit_shown_by(*check);
    if (clock.has_assumed_unit && !shown.empty() && (has_current_unit || shown != "ms")) {
      LogColumns settled = columns;
      settled.time = {std::string(table.name(clock.column.index)), std::string(shown)};
      warnings.resize(earlier_warnings);
      log = read_log(table, file_name, settled, warnings);
      log.reading += "; that column also shows the unit of time";
      return log;
    }
    judge_charge(table, reader, *check, columns, warnings);
  }
  if (log.samples.back().time_s - log.samples.front().time_s > max_time_s) {
    throw InputError(fmt::format("{} spans more than {:.0f} s; see --time-unit",
                                 table.heading_place(clock.column.index), max_time_s));
  }
  if (temp_c.empty()) reader.note("no temperature");
  reader.warn_of_unused_columns();
  log.reading = reader.account();
  if (table.source() != file_name) log.reading = fmt::format("{}: {}", table.source(), log.reading);
  return log;
}

}  // namespace

CyclerLog read_cycler_log(std::string_view bytes, std::string_view file_name,
                          const LogColumns& columns, Warnings& warnings) {
  // Sheets that sum up steps or cycles have the same columns as the records, but fewer rows.
  const auto merit = [&](const Table& sheet) {
    const bool is_log = has_column(sheet, cell_current_role, columns.current.heading) &&
                        has_column(sheet, cell_voltage_role, columns.voltage.heading);
    return is_log ? sheet.row_count() : 0;
  };
  const Table table(bytes, file_name, warnings, {columns.sheet, merit, "choose one with --sheet"});
  return read_log(table, file_name, columns, warnings);
}

}  // namespace simrun::fit
