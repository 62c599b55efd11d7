#include "cli/console/mishaps.hpp"

#include <fmt/core.h>

namespace simrun {
namespace {

struct MishapWords {
  std::string_view key;
  std::string_view in_note;
  std::string_view in_headline;
};

constexpr MishapWords words_by_key[] = {
    {"battery_empty_s", "the pack ran out", "pack empty"},
    {"overheated_s", "the vehicle overheated", "overheated"},
    {"mission_error_s", "the mission had an error", "mission error"},
    {"health_error_s", "the health monitor reported an error", "health error"}};

// Each is known by how its warning begins. Warnings are part of the digest, so their text is fixed.
// Reports know the same ones (scripts/simrun/report/run/remarks.py).
constexpr std::pair<std::string_view, std::string_view> words_by_warning[] = {
    {"stalled:", "stalled"},
    {"runs away:", "ran away downhill"},
    {"cannot follow its profile:", "could not follow its profile"},
    {"the pack can give ", pack_overloaded},
    {"charging waits,", "charging held up"},
    {"ends early:", "gave up its profile"},
    {"missed node ", "gave up its route"},
    {"gave up plan ", "gave up its plan"},
    {"plan '", "missed the end of its plan"},
    {"gave up a drive ", "gave up a drive"},
    {"the shift ends after ", "shift cut short"},
    {"locked out:", "locked out"}};

constexpr std::pair<std::string_view, std::string_view> extrapolations_by_key[] = {
    {"cell_out_of_range_s", "the cell left the range of the data that it was fitted to"},
    {"vehicle_out_of_range_s", "the vehicle left the range of the data that it was fitted to"}};

}  // namespace

std::vector<Mishap> unchecked_mishaps(const Scenario& scenario) {
  const std::vector<Quantity>& summary = scenario.schema->summary;
  std::vector<Mishap> mishaps;
  const auto add = [&](std::string_view name, std::string_view words, bool is_extrapolation) {
    const std::size_t key = std::ranges::find(summary, name, &Quantity::name) - summary.begin();
    const auto names_it = [key](const Check& check) {
      return check.signal.empty() && check.quantity == key;
    };
    if (key < summary.size() && std::ranges::none_of(scenario.checks, names_it)) {
      mishaps.push_back({key, words, is_extrapolation});
    }
  };
  for (const MishapWords& words : words_by_key) add(words.key, words.in_note, false);
  for (const auto& [name, words] : extrapolations_by_key) add(name, words, true);
  return mishaps;
}

std::string how_to_check(const Scenario& scenario, const Mishap& mishap) {
  return fmt::format(R"(to fail on that, add [[expect]] with summary = "{}" and never = true)",
                     scenario.schema->summary[mishap.key].name);
}

std::vector<Incident> incidents_in_summary(const Schema& schema, std::span<const double> summary) {
  std::vector<Incident> incidents;
  for (std::size_t key = 0; key < summary.size(); ++key) {
    const auto* words =
        std::ranges::find(words_by_key, schema.summary[key].name, &MishapWords::key);
    if (words == std::end(words_by_key) || !is_set(summary[key])) continue;
    incidents.push_back({words->in_headline, summary[key]});
  }
  return incidents;
}

std::string_view incident_in_warning(std::string_view warning) {
  for (const auto& [start, words] : words_by_warning) {
    if (warning.starts_with(start)) return words;
  }
  return {};
}

}  // namespace simrun
