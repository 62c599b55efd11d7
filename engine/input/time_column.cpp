#include "engine/input/time_column.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "engine/core/error.hpp"
#include "engine/core/math.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/headings.hpp"
#include "engine/input/table/times.hpp"

namespace simrun {
namespace {

constexpr double hour_s = 3600;
constexpr double day_s = 86'400;

// Unix time from 1990 to 2100. The range is narrow enough to tell its units apart.
constexpr double earliest_unix_s = 6.3e8;
constexpr double latest_unix_s = 4.1e9;

Unit time_unit(std::string_view name) { return find_unit(Dimension::time, name).value_or(Unit{}); }

struct Stamp {
  std::size_t row;
  WrittenTime time;
};

/// Reads clock times and dates as seconds.
class ClockColumn {
 public:
  ClockColumn(const Table& table, std::size_t column, Gaps gaps) : table_(table), column_(column) {
    for (std::size_t row = 0; row < table.row_count(); ++row) {
      if (gaps == Gaps::as_nan && table.is_gap(row, column)) continue;
      const auto time = parse_time(table.text(row, column));
      if (!time) refuse(row, "is not a time; write a number, h:mm:ss or a date in every row");
      stamps_.push_back({row, *time});
      const WrittenTime& first = stamps_.front().time;
      if (time->date.has_value() != first.date.has_value()) {
        refuse(row, first.date ? "lacks the date that the first row has"
                               : "has a date, unlike the first row");
      }
      if (time->zone != first.zone) {
        refuse(row, "is in another time zone than the first row; write offsets such as +02:00");
      }
    }
    if (column > 0) take_dates_from(column - 1);
    if (column + 1 < table.column_count()) take_dates_from(column + 1);
  }

  TimeColumn read(const std::optional<Unit>& unit, std::string_view unit_remedy) {
    TimeColumn result{std::vector(table_.row_count(), unset), time_unit("s"), "as h:mm:ss"};
    const std::vector<double> times_s =
        stamps_.front().time.date ? dated_s(result) : undated_s(unit, unit_remedy, result);
    for (std::size_t at = 0; at < stamps_.size(); ++at) {
      // Spreadsheets drop the seconds when they save dates as CSV.
      if (at > 1 && stamps_[at].time.lacks_seconds && times_s[at] == times_s[at - 2]) {
        refuse(stamps_[at].row, "has no seconds, so rows share a time; export the times in full");
      }
      result.values[stamps_[at].row] = times_s[at];
    }
    return result;
  }

 private:
  [[noreturn]] void refuse(std::size_t row, std::string_view cause) const {
    throw InputError(fmt::format("{}: {} {}", table_.place(row, column_),
                                 in_quotes(table_.text(row, column_)), cause));
  }

  /// A time of day may have its date in the column beside it. A stopwatch starts near 0 instead.
  void take_dates_from(std::size_t neighbour) {
    const WrittenTime& first = stamps_.front().time;
    if (first.date || first.may_be_hours || first.clock_s < 60 ||
        !HeadingWords(table_.name(column_)).is_one_of("time, local time, utc time, zeit")) {
      return;
    }
    std::vector<Stamp> dated = stamps_;
    for (auto& [row, time] : dated) {
      const std::string_view cell = table_.text(row, neighbour);
      const auto day = cell.find(':') == std::string_view::npos ? parse_time(cell) : std::nullopt;
      if (!day || time.clock_s > day_s) return;
      time.date = day->date;
    }
    stamps_ = std::move(dated);
  }

  /// Whether readings such as "12:30" are hours and minutes, rather than minutes and seconds.
  [[nodiscard]] bool counts_hours(const std::optional<Unit>& unit, std::string_view remedy) const {
    if (!std::ranges::all_of(stamps_, [](const Stamp& each) { return each.time.may_be_hours; })) {
      return false;
    }
    if (unit) return unit->name == "h";
    const HeadingWords heading(
        fmt::format("{} {} x", table_.name(column_), table_.unit_text(column_)));
    if (heading.has_any_of("mm ss, m ss, min sec, min s, mmss")) return false;
    if (heading.has_any_of("hh mm, h mm, h min, hhmm")) return true;
    // A stopwatch starts in its first minute, and a time of day stays below 24.
    const auto is_past_23 = [](const Stamp& each) { return each.time.clock_s >= 24 * 60; };
    if (stamps_.front().time.clock_s < 60 || std::ranges::any_of(stamps_, is_past_23)) return false;
    refuse(stamps_.front().row,
           fmt::format("may be mm:ss or h:mm; {} (min for mm:ss, h for h:mm)", remedy));
  }

  std::vector<double> undated_s(const std::optional<Unit>& unit, std::string_view unit_remedy,
                                TimeColumn& result) const {
    const bool is_hours = counts_hours(unit, unit_remedy);
    const bool is_minutes =
        !is_hours && std::ranges::count(table_.text(stamps_.front().row, column_), ':') == 1 &&
        !stamps_.front().time.lacks_seconds;
    if (is_hours || is_minutes) result.form = is_hours ? "as h:mm" : "as mm:ss";
    result.is_inferred = is_minutes && !unit;

    // A clock starts again at midnight, and a spreadsheet's mm:ss does so every hour.
    const double period_s = is_minutes ? hour_s : day_s;
    std::vector<double> times_s;
    std::size_t turns = 0;
    double before_s = 0;
    for (const auto& [row, time] : stamps_) {
      const double now_s = time.clock_s * (is_hours ? 60 : 1) - time.utc_offset_s;
      const double step_s = now_s + period_s - before_s;
      if (step_s > 0 && step_s <= period_s / 24 && before_s < period_s) ++turns;
      times_s.push_back(now_s + static_cast<double>(turns) * period_s);
      before_s = now_s;
    }
    if (turns > 0) {
      result.form += fmt::format(" past {}", counted(turns, is_minutes ? "full hour" : "midnight"));
      result.is_inferred = true;
    }
    return times_s;
  }

  /// Seconds since the first day began, up to the first cell that is no date in this order.
  [[nodiscard]] std::vector<double> times_in_order_s(DateOrder order) const {
    std::vector<double> times_s;
    int first_day = 0;
    for (const auto& [row, time] : stamps_) {
      const auto day = time.date ? time.date->day_number(order) : std::nullopt;
      if (!day) break;
      if (times_s.empty()) first_day = *day;
      times_s.push_back((*day - first_day) * day_s - time.utc_offset_s + time.clock_s);
    }
    return times_s;
  }

  /// An order is ruled out by a date that does not exist in it. If several remain and differ, the
  /// one in which the log runs on through each midnight is taken, as the others leap by a month.
  std::vector<double> dated_s(TimeColumn& result) const {
    struct Reading {
      std::string_view order;
      std::vector<double> times_s;
    };
    std::vector<Reading> readings;
    std::size_t most_valid = 0;
    for (const auto& [order, name] : {std::pair{DateOrder::day_month_year, "day"},
                                      {DateOrder::month_day_year, "month"},
                                      {DateOrder::year_month_day, "year"}}) {
      std::vector<double> times_s = times_in_order_s(order);
      most_valid = std::max(most_valid, times_s.size());
      const bool is_new = std::ranges::count(readings, times_s, &Reading::times_s) == 0;
      if (times_s.size() == stamps_.size() && is_new)
        readings.push_back({name, std::move(times_s)});
    }
    if (readings.empty()) refuse(stamps_[most_valid].row, "is no date, given the rows above it");
    result.form = "as dates";
    if (readings.size() == 1) return readings[0].times_s;

    const std::vector<double>& one = readings[0].times_s;
    const auto differs = std::ranges::mismatch(one, readings[1].times_s).in1 - one.begin();
    std::erase_if(readings, [](const Reading& each) {
      const auto leaps = [](double a_s, double b_s) { return std::abs(b_s - a_s) > day_s / 2; };
      return std::ranges::adjacent_find(each.times_s, leaps) != each.times_s.end();
    });
    if (readings.size() != 1) {
      refuse(stamps_[differs].row,
             "is ambiguous, as the day or the month may come first; write dates as 2025-03-04");
    }
    result.form = fmt::format("as dates with the {} first", readings[0].order);
    result.is_inferred = true;
    return readings[0].times_s;
  }

  const Table& table_;
  std::size_t column_;
  std::vector<Stamp> stamps_;
};

std::optional<Unit> unix_time_unit(double value) {
  for (const std::string_view name : {"s", "ms", "us", "ns"}) {
    const double value_s = time_unit(name).to_base(value);
    if (value_s >= earliest_unix_s && value_s <= latest_unix_s) return time_unit(name);
  }
  return std::nullopt;
}

/// Unix time in nanoseconds has more digits than a double, so it is counted from its first value
/// while it is still a whole number. Other columns stay as they are.
void count_exactly(const Table& table, std::size_t column, std::vector<double>& values) {
  std::vector<double> counts(values.size(), unset);
  std::int64_t first = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!is_set(values[row])) continue;
    const std::string_view cell = table.text(row, column);
    std::int64_t whole = 0;
    const char* const end = cell.data() + cell.size();
    if (std::from_chars(cell.data(), end, whole).ptr != end || whole < (1LL << 53)) return;
    if (first == 0) first = whole;
    counts[row] = static_cast<double>(whole - first);
  }
  values = std::move(counts);
}

/// Reads 235930.5 as a time of day, and 20250304235930 as a date and a time. Other numbers give
/// `unset`.
double joined_digits_s(double value) {
  if (value < 0 || value >= 2.1e13) return unset;
  const auto pair_at = [&](double place) { return std::fmod(std::floor(value / place), 100); };
  const double seconds = std::fmod(value, 100);
  if (pair_at(1e4) > 23 || pair_at(100) > 59 || seconds >= 60) return unset;
  const double clock_s = pair_at(1e4) * hour_s + pair_at(100) * 60 + seconds;
  if (value < 1e6) return clock_s;
  if (value < 1.99e13) return unset;
  WrittenDate date{{static_cast<int>(value / 1e10), static_cast<int>(pair_at(1e8)),
                    static_cast<int>(pair_at(1e6))}};
  date.order = DateOrder::year_month_day;
  const auto day = date.day_number(DateOrder::year_month_day);
  return day ? *day * day_s + clock_s : unset;
}

/// GPS loggers write their clock without colons. Such a column runs in short steps up to 59, and
/// goes on at the next hundred as if no more time had passed. It is empty for any other column.
std::vector<double> joined_clock_s(const std::vector<double>& values) {
  std::vector<double> times_s(values.size(), unset);
  std::optional<std::size_t> before;
  std::size_t steps_within_minutes = 0;
  double widest_within_s = 0;
  double narrowest_across_s = infinity;
  double midnights_s = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!is_set(values[row])) continue;
    times_s[row] = joined_digits_s(values[row]) + midnights_s;
    if (!is_set(times_s[row])) return {};
    const auto last = std::exchange(before, row);
    if (!last) continue;
    if (values[*last] < 1e6 && times_s[*last] - times_s[row] >= day_s - hour_s) {
      midnights_s += day_s;
      times_s[row] += day_s;
    }
    const double step_s = times_s[row] - times_s[*last];
    if (std::floor(values[row] / 100) != std::floor(values[*last] / 100)) {
      narrowest_across_s = std::min(narrowest_across_s, step_s);
    } else {
      widest_within_s = std::max(widest_within_s, step_s);
      ++steps_within_minutes;
    }
  }
  const bool is_dated = before && values[*before] >= 1e6;
  const bool runs_on = steps_within_minutes >= 20 && widest_within_s <= 15 &&
                       narrowest_across_s <= 1.5 * widest_within_s;
  return is_dated || runs_on ? times_s : std::vector<double>();
}

/// `rostopic echo -p` heads its columns "%time" and "field...", and counts in nanoseconds.
bool is_ros_stamp(const Table& table, std::size_t column) {
  return table.column_count() > 1 && table.name(0) == "%time" &&
         table.name(1).starts_with("field") &&
         (column == 0 || table.name(column).ends_with(".stamp"));
}

}  // namespace

bool nanoseconds_follow(const Table& table, std::size_t column) {
  if (column + 1 == table.column_count()) return false;
  const std::string name = comparable(table.name(column));
  const std::size_t ending = name.rfind("sec");
  if (ending == std::string::npos) return false;
  const std::string next = comparable(table.name(column + 1));
  return next == std::string(name).insert(ending, "nano") ||
         next == std::string(name).insert(ending, "n");
}

bool holds_clock_times(const Table& table, std::size_t column) {
  const auto row = table.first_filled_row(column);
  return row && parse_time(table.text(*row, column));
}

TimeColumn read_time_column(const Table& table, std::size_t column, std::optional<Unit> unit,
                            Gaps gaps, std::string_view unit_remedy) {
  if (holds_clock_times(table, column)) {
    return ClockColumn(table, column, gaps).read(unit, unit_remedy);
  }
  TimeColumn result{table.quantities(column, gaps), unit};
  // A logger may write zeros until its clock is set, so the last value is the one to judge by.
  const auto last = std::find_if(result.values.rbegin(), result.values.rend(), is_set);
  if (last == result.values.rend()) return result;
  const auto unix_unit = unix_time_unit(*last);
  if (!unit && is_ros_stamp(table, column)) {
    result.unit = time_unit("ns");
  } else if (!unit && unix_unit) {
    result = {std::move(result.values), unix_unit,
              fmt::format("as Unix time in {}", unix_unit->name), true};
  } else if (auto clock_s = unit ? std::vector<double>() : joined_clock_s(result.values);
             !clock_s.empty()) {
    return {std::move(clock_s), time_unit("s"), "as a clock without colons", true};
  } else if (!unit && *last > 30'000 && *last < 70'000 &&
             HeadingWords(table.name(column)).has_any_of("date*")) {
    result = {std::move(result.values), time_unit("d"), "as a spreadsheet's days", true};
  } else if (unit && unix_unit && unit->to_base(*last) > 100 * latest_unix_s) {
    throw InputError(fmt::format("{} is said to be in {}, but holds Unix time in {}; {}",
                                 table.heading_place(column), unit->name, unix_unit->name,
                                 unit_remedy));
  }
  count_exactly(table, column, result.values);
  if (nanoseconds_follow(table, column)) {
    const std::vector<double> parts_ns = table.quantities(column + 1, gaps);
    // Two columns of the whole time, in different units, are not to be added.
    if (std::ranges::any_of(parts_ns, [](double ns) { return ns >= 1e9; })) return result;
    const double origin_s = *std::ranges::find_if(result.values, is_set);
    for (std::size_t row = 0; row < parts_ns.size(); ++row) {
      result.values[row] = result.values[row] - origin_s + parts_ns[row] / 1e9;
    }
    result.form = "in s with the nanoseconds of " + in_quotes(table.name(column + 1));
  }
  return result;
}

}  // namespace simrun
