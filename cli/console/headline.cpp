#include "cli/console/headline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "engine/analysis/wording/everyday.hpp"

namespace simrun {
namespace {

constexpr double same_moment_s = 0.1;

double summary_value(const Scenario& scenario, const Outcome& outcome, std::string_view name) {
  const std::vector<Quantity>& keys = scenario.schema->summary;
  const auto key = std::ranges::find(keys, name, &Quantity::name);
  return key == keys.end() ? unset : outcome.summary[key - keys.begin()];
}

std::string describe_moment(double time_s) {
  return time_s == 0 ? "the start" : describe_duration(time_s);
}

std::string describe_incidents(std::vector<Incident> incidents) {
  std::ranges::stable_sort(incidents, {}, &Incident::time_s);
  std::string text;
  for (const auto& [words, time_s] : incidents) {
    text += fmt::format("{}{} at {}", text.empty() ? "" : ", ", words, describe_moment(time_s));
  }
  text[0] = static_cast<char>(std::toupper(text[0]));
  return text + ". ";
}

// The outcome shows which event has stopped a run, but not which signal. So if several signals are
// watched, all of their conditions are named.
std::string describe_stop(const Scenario& scenario, const Outcome& outcome) {
  const auto& settings = scenario.params<RunSettings>();
  std::vector<std::string> limits;
  for (const StopCondition& stop : std::span(settings.stop).first(settings.stops)) {
    if (stop.signal.empty() && is_set(outcome.summary[stop.quantity])) {
      return fmt::format("when = \"{}\"", stop.when.view());
    }
    if (is_set(stop.at_most)) {
      limits.push_back(fmt::format("{} <= {}", stop.signal.view(), stop.at_most));
    }
    if (is_set(stop.at_least)) {
      limits.push_back(fmt::format("{} >= {}", stop.signal.view(), stop.at_least));
    }
  }
  return fmt::format("{}", fmt::join(limits, " or "));
}

std::string describe_ending(const Scenario& scenario, const Outcome& outcome, bool went_well) {
  const std::string stop = outcome.ticks < scenario.ticks() ? describe_stop(scenario, outcome) : "";
  std::string text = !stop.empty() ? fmt::format("Stopped by a condition ({})", stop)
                     : went_well   ? "Finished"
                                   : "The run ended";
  text += " after " + (outcome.ticks == 0 ? "0 s" : describe_duration(to_seconds(outcome.ticks)));
  if (const double distance_m = summary_value(scenario, outcome, "distance_m"); distance_m > 0) {
    text += " and " + describe_distance(distance_m);
  }
  // An empty pack may still hold charge that it cannot give, which would read as a contradiction.
  if (!is_set(summary_value(scenario, outcome, "battery_empty_s"))) {
    text += fmt::format(", with the pack at {:.1f} %",
                        summary_value(scenario, outcome, "final_soc_percent"));
  }
  return text + ".";
}

std::string describe_verdict(const std::vector<CheckResult>& checks) {
  const auto failed = std::ranges::count(checks, false, &CheckResult::passed);
  if (checks.empty()) return {};
  if (checks.size() == 1) return failed == 0 ? " Its check passed." : " Its check failed.";
  if (failed > 0) return fmt::format(" {} of {} checks failed.", failed, checks.size());
  if (checks.size() == 2) return " Both checks passed.";
  return fmt::format(" All {} checks passed.", checks.size());
}

}  // namespace

std::string headline(const Scenario& scenario, const Outcome& outcome,
                     const std::vector<Incident>& warned) {
  std::vector<Incident> incidents = incidents_in_summary(*scenario.schema, outcome.summary);
  const bool ran_out = is_set(summary_value(scenario, outcome, "battery_empty_s"));
  for (const Incident& incident : warned) {
    if (ran_out && incident.words == pack_overloaded) continue;
    // What comes in the same moment is a consequence, as when an empty pack ends a route.
    const auto is_its_cause = [&](const Incident& other) {
      return other.time_s <= incident.time_s && incident.time_s < other.time_s + same_moment_s;
    };
    if (std::ranges::none_of(incidents, is_its_cause)) incidents.push_back(incident);
  }
  return (incidents.empty() ? "" : describe_incidents(incidents)) +
         describe_ending(scenario, outcome, incidents.empty()) + describe_verdict(outcome.checks);
}

}  // namespace simrun
