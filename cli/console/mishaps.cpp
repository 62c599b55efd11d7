#include "cli/console/mishaps.hpp"

#include <fmt/core.h>

namespace simrun {
namespace {

constexpr std::pair<std::string_view, std::string_view> words_by_key[] = {
    {"battery_empty_s", "the pack ran out"},
    {"overheated_s", "the vehicle overheated"},
    {"mission_error_s", "the mission had an error"},
    {"health_error_s", "the health monitor reported an error"}};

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
  for (const auto& [name, words] : words_by_key) add(name, words, false);
  for (const auto& [name, words] : extrapolations_by_key) add(name, words, true);
  return mishaps;
}

std::string how_to_check(const Scenario& scenario, const Mishap& mishap) {
  return fmt::format(R"(to fail on that, add [[expect]] with summary = "{}" and never = true)",
                     scenario.schema->summary[mishap.key].name);
}

}  // namespace simrun
