#include "engine/scenario/check.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/fields/message.hpp"

namespace simrun {

double Check::margin_to_limits(double value) const {
  if (!is_set(value)) return unset;
  if (is_set(equals)) {
    return (is_set(tolerance) ? tolerance : default_tolerance) - std::abs(value - equals);
  }
  return std::min(is_set(min) ? value - min : infinity, is_set(max) ? max - value : infinity);
}

double Check::margin(double value, Tick run_ticks) const {
  if (!never) return margin_to_limits(value);
  return is_set(value) ? std::min(value - to_seconds(run_ticks), -dt_s) : infinity;
}

std::string Check::describe() const {
  std::string text(signal.empty() ? summary.view() : signal.view());
  if (never) return text + " never happens";
  if (is_set(min) && is_set(max)) {
    text = fmt::format("{} <= {} <= {}", min, text, max);
  } else if (is_set(equals)) {
    text += fmt::format(" = {} +/- {}", equals, is_set(tolerance) ? tolerance : default_tolerance);
  } else {
    text += is_set(min) ? fmt::format(" >= {}", min) : fmt::format(" <= {}", max);
  }
  if (is_set(at_s)) text += fmt::format(" at {} s", at_s);
  if (is_set(from_s)) text += fmt::format(" from {} s", from_s);
  if (is_set(until_s)) text += fmt::format(" until {} s", until_s);
  return text;
}

void Check::validate(std::size_t index, Tick run_ticks) const {
  const auto refuse_if = [&](bool is_wrong, const char* key, const char* problem) {
    if (is_wrong) throw KeyError(fmt::format("expect[{}]{}", index, key), problem);
  };
  const bool has_limit = is_set(min) || is_set(max);
  const bool has_window = is_set(from_s) || is_set(until_s);
  refuse_if(never && !signal.empty(), ".never", "needs a summary key; give a signal min or max");
  refuse_if(never && (has_limit || is_set(equals)), ".never", "cannot go with min, max or equals");
  refuse_if(!never && !has_limit && !is_set(equals), "",
            "needs min, max or equals, or never = true");
  refuse_if(has_limit && is_set(equals), ".equals", "cannot go with min or max");
  refuse_if(is_set(tolerance) && !is_set(equals), ".tolerance", "needs equals");
  refuse_if(min > max, ".min", "must not be above max");
  refuse_if(is_set(at_s) && has_window, ".at_s", "cannot go with from_s or until_s");
  refuse_if(from_s > until_s, ".from_s", "must not be after until_s");
  refuse_if(signal.empty() && (has_window || is_set(at_s)), ".summary",
            "is of the whole run, so it takes no at_s, from_s or until_s");
  refuse_if(first_tick() > run_ticks, is_set(at_s) ? ".at_s" : ".from_s",
            "is past the end of the run, so the check could never be made");
}

}  // namespace simrun
