#include "engine/sweep/sizing_text.hpp"

#include <fmt/core.h>

#include <cmath>

namespace simrun {
namespace {

// What is left of a confidence of 95 %.
constexpr double accepted_risk = 0.05;

// Returns the count of the combination that does worst at one of the values.
PassCount worst_count(const Sizing& sizing, std::size_t at) {
  const auto rate = [at](const Sizing::Combination& one) { return one.counts[at].percent(); };
  return std::ranges::min_element(sizing.combinations, {}, rate)->counts[at];
}

std::string count_text(const Sizing& sizing, std::size_t at) {
  const PassCount count = worst_count(sizing, at);
  return fmt::format("{} of {} pass{}", count.passed, count.cases,
                     sizing.combinations.size() > 1 ? " in the worst combination" : "");
}

std::string condition_text(const Sizing& sizing) {
  const double rate = sizing.goal.pass_rate_percent;
  return (rate == 100 ? "every case" : fmt::format("at least {} % of cases", rate)) +
         (sizing.combinations.size() > 1 ? " for each combination of the other keys" : "");
}

void word_no_answer(Sizing& sizing) {
  const std::size_t last = sizing.values.size() - 1;
  // Among equal rates, the most generous value is taken to be the nearest to passing.
  std::size_t best = sizing.goal.wants_smallest ? last : 0;
  for (std::size_t at = 0; at <= last; ++at) {
    if (worst_count(sizing, at).percent() > worst_count(sizing, best).percent()) best = at;
  }
  sizing.sentence = fmt::format(
      "No {} tried from {:.10g} to {:.10g} passes in {}; the best is {:.10g}, where {}.",
      sizing.key, sizing.values.front(), sizing.values.back(), condition_text(sizing),
      sizing.values[best], count_text(sizing, best));
}

void word_answer(Sizing& sizing) {
  const bool wants_smallest = sizing.goal.wants_smallest;
  const std::vector<double>& values = sizing.values;
  const std::size_t found = std::ranges::find(values, sizing.answer) - values.begin();
  sizing.sentence =
      fmt::format("The {} {} that passes in {} is {:.10g}: {}.", sizing.goal.word(), sizing.key,
                  condition_text(sizing), sizing.answer, count_text(sizing, found));
  if (sizing.answer == (wants_smallest ? values.front() : values.back())) {
    sizing.notes.push_back(fmt::format(
        "The answer lies at the edge of the grid, so a {} value may pass too; extend the grid.",
        wants_smallest ? "smaller" : "larger"));
  } else if (sizing.is_at_edge) {
    sizing.notes.emplace_back(
        "The answer lies at the edge of the grid, and is the only value that passes; extend the "
        "grid to see whether those beyond it do.");
  }
  for (std::size_t at = 0; at < values.size(); ++at) {
    if (sizing.is_enough(worst_count(sizing, at)) || (at > found) != wants_smallest) continue;
    sizing.notes.push_back(fmt::format("Not every {} value passes: at {:.10g}, only {}.",
                                       wants_smallest ? "larger" : "smaller", values[at],
                                       count_text(sizing, at)));
    break;
  }
}

// Returns nothing if there are enough samples.
std::string shortage_of_samples(const Sizing& sizing) {
  const double rate = sizing.goal.pass_rate_percent;
  if (sizing.samples == 0) {
    const std::size_t cases = sizing.combinations[0].counts[0].cases;
    if (rate == 100 || sizing.is_enough({cases - 1, cases})) return {};
    return fmt::format(
        "Too few samples to show {} %: no key is drawn at random, and a single failure among the "
        "{} at each value falls below that rate.",
        rate, cases == 1 ? "one case" : fmt::format("{} cases", cases));
  }
  if (rate < 100 && sizing.samples >= samples_to_show(rate)) return {};
  // Rounding down keeps the claim true.
  const double shown = math::pow(accepted_risk, 1 / static_cast<double>(sizing.samples));
  return fmt::format(
      "Too few samples to show {} %: if all {} pass, that shows only {} % with 95 % confidence; "
      "{}.",
      rate, sizing.samples, std::floor(shown * 1e4) / 100,
      rate < 100 ? fmt::format("set sweep.samples to at least {}", samples_to_show(rate))
                 : "no number of samples shows 100 %, so set sweep.pass_rate_percent");
}

}  // namespace

std::string percent_text(double share) {
  int decimals = 1;
  for (double rest = std::min(share, 1 - share); rest > 0 && rest < 0.01; rest *= 10) ++decimals;
  return fmt::format("{:.{}f}", 100 * share, decimals);
}

// If no more than that share passed, n samples would all pass with a chance of share^n at most.
std::size_t samples_to_show(double percent) {
  std::size_t too_few = 0;
  std::size_t enough = std::size_t{1} << 60U;
  while (enough - too_few > 1) {
    const std::size_t middle = too_few + (enough - too_few) / 2;
    const double chance = math::pow(percent / 100, static_cast<double>(middle));
    (chance <= accepted_risk ? enough : too_few) = middle;
  }
  return enough;
}

void put_into_words(Sizing& sizing) {
  is_set(sizing.answer) ? word_answer(sizing) : word_no_answer(sizing);
  std::string shortage = shortage_of_samples(sizing);
  sizing.has_too_few_samples = !shortage.empty();
  if (sizing.has_too_few_samples) sizing.notes.push_back(std::move(shortage));
}

}  // namespace simrun
