#include "cli/console/sweep_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/console/console.hpp"
#include "cli/console/mishaps.hpp"
#include "engine/analysis/wording/everyday.hpp"
#include "engine/sweep/sizing_text.hpp"

namespace simrun {
namespace {

std::string describe_values(const SweepPlan& plan, std::size_t index) {
  std::string text;
  for (const Axis& axis : plan.axes()) {
    text += fmt::format("        {}\n", printable(axis.describe(index)));
  }
  return text;
}

// A check's limits may themselves vary.
std::string describe_check_of(const SweepPlan& plan, std::size_t index, std::size_t check) {
  std::vector<double> values(plan.axes().size());
  plan.values_of(index, values);
  CaseScenario made;
  plan.make_case(index, values, made);
  const std::string own_keys = fmt::format("expect[{}]", check);
  const bool varies = std::ranges::any_of(plan.axes(), [&](const Axis& axis) {
    return axis.key() == "expect" || axis.key().starts_with(own_keys);
  });
  return made.scenario.checks[check].describe() + (varies ? " (varies by case)" : "");
}

// Returns text such as "114 Wh to 225 Wh", or none if both ends read well as they are.
std::string everyday_range(const Spread& spread, std::string_view unit) {
  std::string low = in_everyday_units(spread.min(), unit);
  const std::string high = in_everyday_units(spread.max(), unit);
  if (low == high) return low;
  const auto or_plain = [&](const std::string& everyday, double value) {
    return everyday.empty() ? fmt::format("{:.4g} {}", value, unit) : everyday;
  };
  return or_plain(low, spread.min()) + " to " + or_plain(high, spread.max());
}

}  // namespace

void SweepSummary::print_details(std::string_view rerun_command) const {
  if (tally_.cases() == 0) return;
  print_spreads();
  print_checks();
  print_mishaps();
  print_unfinished();
  print_rerun(rerun_command);
}

void SweepSummary::print_pass_rate() const {
  const std::size_t cases = tally_.cases();
  if (cases == 0) return;
  if (tally_.checks().empty()) {
    fmt::print("{} of {} cases ran to their end; there is no [[expect]] to judge them by\n",
               tally_.passed(), cases);
    return;
  }
  const auto drawn = std::ranges::find_if(plan_.axes(), &Axis::is_drawn);
  const bool is_listed = drawn == plan_.axes().end();
  // Every grid point sees the same draws, so only the samples are independent of each other.
  const std::size_t trials = is_listed ? cases : std::min(drawn->count(), cases);
  const double share = static_cast<double>(tally_.passed()) / static_cast<double>(cases);
  const Interval interval = wilson_interval(share, trials);
  fmt::print("{} of {} cases passed: {} % (95 % interval {} to {} %{})\n", tally_.passed(), cases,
             percent_text(share), percent_text(interval.low), percent_text(interval.high),
             is_listed        ? fmt::format(" if they were random samples, but they are {}",
                                     plan_.has_table() ? "from a table" : "a grid")
             : trials < cases ? fmt::format(", from {} sample{}", trials, trials == 1 ? "" : "s")
                              : "");
}

void SweepSummary::print_spreads() const {
  const std::size_t finished = tally_.cases() - tally_.unfinished();
  std::string rows;
  bool is_any_sampled = false;
  for (std::size_t key = 0; key < tally_.spreads().size(); ++key) {
    const Spread& spread = tally_.spreads()[key];
    const Quantity& quantity = plan_.simulator().schema.summary[tally_.layout().summary_keys[key]];
    const std::string_view name = quantity.name;
    if (spread.count() == 0) continue;
    if (spread.min() == spread.max() && spread.count() == finished && !is_checked(name)) continue;
    const bool is_sampled = spread.is_sampled() && spread.min() < spread.max();
    is_any_sampled |= is_sampled;
    rows += fmt::format("  {:<20} {:>11.6g}", name, spread.min());
    for (const double value : spread.quantiles(Spread::shown_quantiles)) {
      rows += fmt::format(" {:>11}", fmt::format("{}{:.6g}", is_sampled ? "~" : "", value));
    }
    rows += fmt::format(" {:>11.6g}", spread.max());
    if (spread.count() < finished)
      rows += fmt::format("  ({} had none)", finished - spread.count());
    const std::string everyday = everyday_range(spread, quantity.unit);
    rows += everyday.empty() ? "\n" : "  " + everyday + '\n';
  }
  if (rows.empty()) return;
  fmt::print("  {:<20} {:>11} {:>11} {:>11} {:>11} {:>11}\n{}", "", "min", "5 %", "50 %", "95 %",
             "max", rows);
  if (is_any_sampled) fmt::print("  ~ from a sample of at least {} cases\n", Spread::max_kept / 2);
}

void SweepSummary::print_checks() const {
  for (std::size_t check = 0; check < tally_.checks().size(); ++check) {
    const auto& [failed, worst] = tally_.checks()[check];
    if (!worst) continue;
    if (worst->margin == infinity) {
      fmt::print("pass  {}: 0 failed\n", describe_check_of(plan_, worst->index, check));
      continue;
    }
    fmt::print("{}  {}: {} failed; worst is case {} ({})\n{}", failed == 0 ? "pass" : "FAIL",
               describe_check_of(plan_, worst->index, check), failed, worst->index,
               std::isnan(worst->value)
                   ? "never happened"
                   : fmt::format("{:.6g}, margin {:.6g}", worst->value, worst->margin),
               describe_values(plan_, worst->index));
  }
}

void SweepSummary::print_mishaps() const {
  const std::vector<std::size_t>& keys = tally_.layout().summary_keys;
  for (const Mishap& mishap : unchecked_mishaps(plan_.sample())) {
    const auto key = std::ranges::find(keys, mishap.key);
    const std::size_t count = key == keys.end() ? 0 : tally_.spreads()[key - keys.begin()].count();
    if (count == 0) continue;
    fmt::print("note  {} in {} of {} cases; {}\n", mishap.words, count, tally_.cases(),
               how_to_check(plan_.sample(), mishap));
  }
}

void SweepSummary::print_unfinished() const {
  const std::size_t count = tally_.unfinished();
  if (count == 0) return;
  fmt::print("{} case{} could not be run{}:\n", count, count == 1 ? "" : "s",
             count > tally_.first_unfinished().size() ? "; the first of them" : "");
  for (const auto& [index, reason] : tally_.first_unfinished()) {
    fmt::print("  case {}: {}\n", index, printable(reason));
  }
}

bool SweepSummary::is_checked(std::string_view summary_key) const {
  return std::ranges::any_of(plan_.sample().checks, [&](const Check& check) {
    return check.summary.view() == summary_key;
  });
}

// Margins of different checks have different units, so the check that fails most often decides.
void SweepSummary::print_rerun(std::string_view command) const {
  const auto offer = [&](std::string_view what, std::size_t index) {
    fmt::print("to run {}: {} --case {}\n", what, printable(command), index);
  };
  const auto checks = tally_.checks();
  // Where something never happens in any case, no case is worse than another.
  const auto has_worst = [](const CheckTally& one) {
    return one.worst && one.worst->margin < infinity;
  };
  const auto most = std::ranges::max_element(
      checks, {}, [&](const CheckTally& one) { return std::pair(one.failed, has_worst(one)); });
  const CheckTally check = most == checks.end() ? CheckTally{} : *most;
  if (check.failed == 0) {
    for (const CaseFailure& failure : tally_.first_unfinished()) {
      // An invalid case would only be refused.
      if (plan_.is_valid(failure.index)) return offer("a case that broke down", failure.index);
    }
  }
  if (!check.worst || !has_worst(check)) return;
  const std::size_t index = check.worst->index;
  offer(
      fmt::format("the worst case for {}{}", describe_check_of(plan_, index, most - checks.begin()),
                  checks.size() > 1 && check.failed > 0 ? ", which fails most often" : ""),
      index);
}

}  // namespace simrun
