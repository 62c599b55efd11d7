// An [[expect]] table: limits on a signal, or on a key of the summary.
#pragma once

#include <string>

#include "engine/core/time.hpp"
#include "engine/fields/field.hpp"

namespace simrun {

struct Check {
  Text<64> signal;
  Text<64> summary;
  double at_s = unset;
  double from_s = unset;
  double until_s = unset;
  double min = unset;
  double max = unset;
  double equals = unset;
  double tolerance = unset;
  bool never = false;
  std::size_t quantity = 0;  ///< An index into the schema's signals or summary keys.

  static constexpr double default_tolerance = 1e-9;

  static constexpr auto fields() {
    using Self = Check;
    return std::array{
        SIMRUN_FIELD(signal, "", "The signal to check"),
        SIMRUN_FIELD(summary, "", "The summary key to check, in place of a signal"),
        SIMRUN_FIELD(at_s, "s", "Check at this time only").between(0, max_time_s),
        SIMRUN_FIELD(from_s, "s", "Check from this time on").between(0, max_time_s),
        SIMRUN_FIELD(until_s, "s", "Check up to this time").between(0, max_time_s),
        SIMRUN_FIELD(min, "", "The lowest value allowed"),
        SIMRUN_FIELD(max, "", "The highest value allowed"),
        SIMRUN_FIELD(equals, "", "The value wanted"),
        SIMRUN_FIELD(tolerance, "", "How far from `equals` is allowed; else 1e-9").at_least(0),
        SIMRUN_FIELD(never, "", "In place of limits: what `summary` times must not happen")};
  }

  [[nodiscard]] Tick first_tick() const {
    return is_set(at_s) ? to_ticks(at_s) : is_set(from_s) ? to_ticks(from_s) : 0;
  }
  [[nodiscard]] Tick last_tick() const {
    return is_set(at_s) ? to_ticks(at_s) : is_set(until_s) ? to_ticks(until_s) : simrun::never;
  }

  /// How far inside its limits `value` is: negative if it fails, NaN if it is NaN.
  [[nodiscard]] double margin_to_limits(double value) const;

  /// The same for any check. With `never` it is infinite if the thing did not happen, and otherwise
  /// minus the time that was then left of the scenario's `run_ticks`, which is at least one tick.
  [[nodiscard]] double margin(double value, Tick run_ticks) const;

  [[nodiscard]] bool accepts(double value) const {
    return never ? !is_set(value) : margin_to_limits(value) >= 0;
  }

  /// Returns text such as "motor_temp_c <= 80 from 2 s".
  [[nodiscard]] std::string describe() const;

  /// Throws KeyError if keys contradict each other, or the check could never be made.
  void validate(std::size_t index, Tick run_ticks) const;
};

struct CheckResult {
  bool passed = false;
  /// The value that came nearest to failing or failed worst, or NaN if there was none.
  double value = unset;
};

}  // namespace simrun
