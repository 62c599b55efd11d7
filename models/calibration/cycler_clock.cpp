#include "models/calibration/cycler_clock.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/error.hpp"
#include "engine/core/math.hpp"
#include "engine/input/table/headings.hpp"
#include "engine/input/time_column.hpp"

namespace simrun::fit {

constexpr ColumnRole test_time_role{
    .key = "time",
    .dimension = Dimension::time,
    .usual_unit = "seconds",
    .names = "prog time, test time, total time, elapsed time, elapsed, run time, cumulative time",
    .symbols = "time, zeit, seconds",
    .words = "*time, timestamp, elapsed, date, test, t, *zeit, duration, secs",
    .preferred = "test, total, cumulative, prog*, elapsed, run, time, timestamp",
    .excluded = "id, name, index, number, no, zone, delta, remaining, constant"};

namespace {

constexpr ColumnRole step_role{.key = "step",
                               .words = "step*, ns, line, schritt",
                               .excluded = "*time, t, sec, min, hr, capacity, energy, ah, wh"};

// Cyclers stamp rows from more than one thread, so a row may lie this much before the last.
constexpr double most_jitter_s = 5;
constexpr std::size_t most_strays_in_a_row = 3;

struct TimeMends {
  std::size_t held = 0;
  std::size_t dropped = 0;
  std::optional<std::size_t> lasting_fall;  ///< The row from which time stays behind, if any.
};

/// Holds time where it steps back a little, and drops the rows whose time is a lone stray.
TimeMends mend(std::vector<double>& time_s) {
  TimeMends mends;
  double latest_s = -infinity;
  std::size_t strays = 0;
  std::size_t first_behind = 0;
  std::size_t behind = 0;
  for (std::size_t row = 0; row < time_s.size(); ++row) {
    if (!is_set(time_s[row])) continue;
    if (time_s[row] >= latest_s) {
      latest_s = time_s[row];
      strays = behind = 0;
      continue;
    }
    if (behind++ == 0) first_behind = row;
    if (latest_s - time_s[row] <= most_jitter_s) {
      time_s[row] = latest_s;
      ++mends.held;
    } else {
      time_s[row] = unset;
      ++mends.dropped;
      if (++strays > most_strays_in_a_row) break;
    }
  }
  // Only a last row may stray without a later one to show that time went on.
  const bool is_frequent = mends.held + mends.dropped > 3 + time_s.size() / 5;
  if (strays > 1 || is_frequent) mends.lasting_fall = first_behind;
  return mends;
}

/// Whether each row starts a new step, as any column of steps shows.
std::vector<bool> step_starts(const Table& table) {
  std::vector<bool> starts(table.row_count());
  for (const ColumnMatch& step : match_columns(table, step_role)) {
    for (std::size_t row = 1; row < starts.size(); ++row) {
      if (table.text(row, step.column) != table.text(row - 1, step.column)) starts[row] = true;
    }
  }
  return starts;
}

/// Lets each step start when the one before it ends, and returns the number of steps. It returns 0
/// if time also falls within a step, or if the steps are too short to be steps.
std::size_t add_up_steps(const std::vector<bool>& starts, std::vector<double>& time_s) {
  std::size_t steps = 1;
  double step_start_s = 0;
  double latest_s = 0;
  for (std::size_t row = 0; row < time_s.size(); ++row) {
    if (starts[row]) {
      step_start_s = latest_s;
      ++steps;
    }
    if (!is_set(time_s[row])) continue;
    time_s[row] += step_start_s;
    if (time_s[row] < latest_s) return 0;
    latest_s = time_s[row];
  }
  return 2 * steps <= time_s.size() ? steps : 0;
}

/// A step's own time falls at the start of nearly every step. A test's time that restarts once,
/// where two logs were joined, does not.
bool restarts_with_steps(const std::vector<bool>& starts, const std::vector<double>& time_s) {
  std::ptrdiff_t restarts = 0;
  for (std::size_t row = 1; row < time_s.size(); ++row) {
    restarts += starts[row] && time_s[row] <= time_s[row - 1] ? 1 : 0;
  }
  return 2 * restarts > std::ranges::count(starts, true);
}

/// A fall in a step's own time is the start of the next step, however much it looks like a stray.
TimeMends mend_column(const Table& table, std::size_t column, std::vector<double>& time_s) {
  const auto fall = std::ranges::adjacent_find(time_s, std::greater<>());
  if (fall != time_s.end() && HeadingWords(table.name(column)).has_any_of("step*, relative")) {
    return {.lasting_fall = static_cast<std::size_t>(fall - time_s.begin()) + 1};
  }
  return mend(time_s);
}

bool runs_through(const Table& table, const TableColumn& column) {
  Warnings unheard;
  try {
    std::vector<double> time_s = ColumnReader(table, unheard).times_s(column, Gaps::as_nan);
    const bool moves = std::ranges::any_of(time_s, [](double each_s) { return each_s > 0; });
    return moves && !mend_column(table, column.index, time_s).lasting_fall;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

CyclerClock read_cycler_clock(const Table& table, ColumnReader& reader,
                              const ColumnChoice& choice) {
  const auto suits = [&](const TableColumn& column) { return runs_through(table, column); };
  CyclerClock clock{reader.require(test_time_role, choice, suits)};
  clock.time_s = reader.times_s(clock.column, Gaps::as_nan, TimeOrigin::as_written);
  clock.has_assumed_unit =
      !holds_clock_times(table, clock.column.index) && !reader.stated_unit(clock.column);

  std::vector<double> mended_s = clock.time_s;
  const TimeMends mends = mend_column(table, clock.column.index, mended_s);
  if (!mends.lasting_fall) {
    clock.time_s = std::move(mended_s);
    if (mends.held > 0) {
      reader.note(
          fmt::format("held the time in {} where it stepped back", counted(mends.held, "row")));
    }
    if (mends.dropped > 0) {
      reader.note(fmt::format("skipped {} with a stray time", counted(mends.dropped, "row")));
    }
    return clock;
  }
  const std::vector<bool> starts = step_starts(table);
  const std::size_t steps =
      restarts_with_steps(starts, clock.time_s) ? add_up_steps(starts, clock.time_s) : 0;
  if (steps == 0) {
    throw InputError(
        fmt::format("{}: time goes back; name the column of the whole test's time with --time",
                    table.place(*mends.lasting_fall, clock.column.index)));
  }
  reader.note(fmt::format("added up the times of {}", counted(steps, "step")));
  return clock;
}

}  // namespace simrun::fit
