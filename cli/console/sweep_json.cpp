#include "cli/console/sweep_json.hpp"

#include "cli/console/json_text.hpp"
#include "engine/input/printable.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

namespace json = json_text;

std::string spread_json(const Spread& spread) {
  const bool has_values = spread.count() > 0;
  const std::vector<double> quantiles = has_values
                                            ? spread.quantiles(Spread::shown_quantiles)
                                            : std::vector(Spread::shown_quantiles.size(), unset);
  return json::object({{"count", json::count(spread.count())},
                       {"min", json::number(spread.min())},
                       {"p5", json::number(quantiles[0])},
                       {"p50", json::number(quantiles[1])},
                       {"p95", json::number(quantiles[2])},
                       {"max", json::number(spread.max())},
                       {"sampled", json::boolean(spread.is_sampled())}});
}

std::string summary_json(const SweepPlan& plan, const SweepTally& tally) {
  json::Members keys;
  for (std::size_t key = 0; key < tally.spreads().size(); ++key) {
    keys.emplace_back(plan.simulator().schema.summary[tally.layout().summary_keys[key]].name,
                      spread_json(tally.spreads()[key]));
  }
  return json::object(keys);
}

std::string checks_json(const SweepPlan& plan, const SweepTally& tally) {
  std::vector<std::string> checks;
  for (const auto& [failed, worst] : tally.checks()) {
    const std::string text = plan.sample().checks[checks.size()].describe();
    checks.push_back(
        json::object({{"text", json::text(text)},
                      {"failed", json::count(failed)},
                      {"worst", !worst || worst->margin == infinity
                                    ? "null"
                                    : json::object({{"case", json::count(worst->index)},
                                                    {"value", json::number(worst->value)},
                                                    {"margin", json::number(worst->margin)}})}}));
  }
  return json::array(checks);
}

std::string combination_json(const SweepPlan& plan, const Sizing& sizing,
                             const Sizing::Combination& combination) {
  json::Members keys;
  for (const std::size_t other : sizing.goal.other_axes) {
    const Axis& axis = plan.axes()[other];
    const std::vector<std::string> labels = axis.labels();
    const double value = axis.value(combination.first_case);
    keys.emplace_back(axis.key(), labels.empty()
                                      ? json::number(value)
                                      : json::text(labels[static_cast<std::size_t>(value)]));
  }
  std::vector<std::string> rates;
  for (const PassCount& count : combination.counts) {
    rates.push_back(json::object({{"value", json::number(sizing.values[rates.size()])},
                                  {"passed", json::count(count.passed)},
                                  {"cases", json::count(count.cases)},
                                  {"percent", json::number(count.percent())}}));
  }
  return json::object({{"keys", json::object(keys)},
                       {"answer", json::number(combination.answer)},
                       {"pass_rates", json::array(rates)}});
}

std::string sizing_json(const SweepPlan& plan, const Sizing& sizing) {
  std::vector<std::string> notes;
  notes.reserve(sizing.notes.size());
  for (const std::string& note : sizing.notes) notes.push_back(json::text(note));
  std::vector<std::string> combinations;
  combinations.reserve(sizing.combinations.size());
  for (const Sizing::Combination& one : sizing.combinations) {
    combinations.push_back(combination_json(plan, sizing, one));
  }
  return json::object({{"key", json::text(sizing.key)},
                       {"goal", json::text(sizing.goal.word())},
                       {"pass_rate_percent", json::number(sizing.goal.pass_rate_percent)},
                       {"sentence", json::text(sizing.sentence)},
                       {"notes", json::array(notes)},
                       {"at_edge", json::boolean(sizing.is_at_edge)},
                       {"too_few_samples", json::boolean(sizing.has_too_few_samples)},
                       {"combinations", json::array(combinations)}});
}

}  // namespace

std::string sweep_json(const SweepPlan& plan, const SweepTally& tally,
                       const FinishedSweep& finished) {
  json::Members members{{"name", json::text(plan.sample().name)},
                        {"digest", json::text(finished.digest)},
                        {"file", json::text(as_plain_text(finished.log.string()))},
                        {"cases", json::count(tally.cases())},
                        {"passed", tally.checks().empty() ? "null" : json::count(tally.passed())},
                        {"unfinished", json::count(tally.unfinished())},
                        {"summary", summary_json(plan, tally)},
                        {"checks", checks_json(plan, tally)}};
  if (finished.sizing) {
    members.emplace_back("answer", json::number(finished.sizing->answer));
    members.emplace_back("sizing", sizing_json(plan, *finished.sizing));
  }
  return json::object(members);
}

}  // namespace simrun
