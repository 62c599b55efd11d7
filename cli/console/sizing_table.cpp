#include "cli/console/sizing_table.hpp"

#include <fmt/core.h>

#include "cli/console/console.hpp"
#include "engine/sweep/sizing_text.hpp"
#include "engine/sweep/tally.hpp"

namespace simrun {
namespace {

constexpr std::size_t most_printed_rates = 2000;

void print_pass_rates(const Sizing& sizing, const Sizing::Combination& combination) {
  if (!combination.text.empty()) fmt::print("with {}:\n", printable(combination.text));
  const std::size_t width = std::max<std::size_t>(sizing.key.size(), 12);
  const bool is_drawn = sizing.samples > 0;
  fmt::print("  {:>{}}  {:>16}  {:>9}{}\n", printable(sizing.key), width, "passed", "rate",
             is_drawn ? "     95 % interval" : "");
  for (std::size_t at = 0; at < sizing.values.size(); ++at) {
    const PassCount& count = combination.counts[at];
    const double share = count.percent() / 100;
    fmt::print("  {:>{}.10g}  {:>16}  {:>7} %", sizing.values[at], width,
               fmt::format("{} of {}", count.passed, count.cases), percent_text(share));
    if (is_drawn) {
      const Interval interval = wilson_interval(share, sizing.samples);
      fmt::print("  {:>5} to {:>5} %", percent_text(interval.low), percent_text(interval.high));
    }
    const bool is_answer = sizing.values[at] == combination.answer;
    fmt::print("{}{}\n", is_answer ? "  <- " : "", is_answer ? sizing.goal.word() : "");
  }
}

}  // namespace

void print_sizing(const Sizing& sizing) {
  const std::size_t rates = sizing.combinations.size() * sizing.values.size();
  if (rates > most_printed_rates) {
    fmt::print("the {} pass rates are too many to show; --json and the file have them\n", rates);
  } else {
    for (const Sizing::Combination& one : sizing.combinations) print_pass_rates(sizing, one);
  }
  for (const std::string& note : sizing.notes) fmt::print("{}\n", printable(note));
}

}  // namespace simrun
