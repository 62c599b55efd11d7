// Stop conditions, and checks on whatever the scenario's models report.
#include "engine/scenario/scenario.hpp"
#include "engine/simulation/simulator.hpp"
#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

struct UsualValues {
  std::string_view unit;
  double low;
  double high;
};

// Limits are drawn from where values lie, so that some checks pass and some fail.
constexpr UsualValues values_by_unit[] = {{"m", -5, 20},  {"s", 0, 20},     {"rpm", -100, 500},
                                          {"V", 9, 25},   {"%", 0, 100},    {"J", 0, 500},
                                          {"N", -20, 50}, {"degC", 10, 50}, {"A", -1, 6}};

UsualValues usual_values(const Quantity& quantity) {
  for (const UsualValues& values : values_by_unit) {
    if (values.unit == quantity.unit) return values;
  }
  return {quantity.unit, -1, 3};
}

std::vector<Quantity> in_use(const Scenario& scenario, std::vector<Quantity> quantities) {
  std::erase_if(quantities, [&](const Quantity& quantity) { return !scenario.has(quantity); });
  return quantities;
}

std::string quoted_name(const Quantity& quantity) { return "'" + std::string(quantity.name) + "'"; }

std::vector<Setting> check_limits(Sketch& sketch, const Quantity& quantity) {
  const UsualValues usual = usual_values(quantity);
  const double middle = (usual.low + usual.high) / 2;
  const std::string any = between(usual.low, usual.high);
  const std::vector<Setting> forms[] = {
      {{"min", any}},
      {{"max", any}},
      {{"min", between(usual.low, middle)}, {"max", between(middle, usual.high)}},
      {{"equals", "(0|" + any + ")"}},
      {{"equals", any}, {"tolerance", between(0, usual.high - middle)}}};
  return sketch.pick(forms);
}

std::vector<Setting> check_window(Sketch& sketch) {
  const double middle_s = (sketch.from_s + sketch.until_s) / 2;
  const Setting from{"from_s", between(sketch.from_s, middle_s)};
  const Setting until{"until_s", between(middle_s, 1.1 * sketch.duration_s)};
  const std::vector<Setting> forms[] = {
      {{"at_s", between(sketch.from_s, sketch.until_s)}}, {from}, {from, until}, {until}, {}};
  // The last two begin at the start of the run.
  return forms[sketch.dice.whole(0, sketch.is_late ? 2 : 4)];
}

void add_check(Sketch& sketch, const Scenario& scenario) {
  const bool is_of_summary = sketch.dice.one_in(3);
  const std::vector<Quantity> quantities =
      in_use(scenario, is_of_summary ? scenario.schema->summary : scenario.schema->signals);
  const Quantity& quantity = sketch.pick(quantities);
  std::vector<Setting> settings{{is_of_summary ? "summary" : "signal", quoted_name(quantity)}};
  for (const Setting& limit : check_limits(sketch, quantity)) settings.push_back(limit);
  if (!is_of_summary) {
    for (const Setting& time : check_window(sketch)) settings.push_back(time);
  }
  for (Setting& setting : settings) setting.kind = AxisKind::Check;
  sketch.add("expect", settings);
}

// Picks a summary key that is the time at which something happened.
std::string pick_moment(Sketch& sketch, const Scenario& scenario) {
  std::vector<Quantity> moments = in_use(scenario, scenario.schema->summary);
  std::erase_if(moments, [](const Quantity& key) {
    return key.unit != "s" || key.name == "duration_s" || key.is_total;
  });
  return quoted_name(sketch.pick(moments));
}

// The limits lie beyond the values at the start, since a run that stops at once shows little.
void add_stop_on_signal(Sketch& sketch) {
  constexpr AxisKind kind = AxisKind::Check;
  const std::vector<Setting> stops[] = {
      {{"signal", "'distance_m'"}, {"at_least", "<2.0:30>", kind}},
      {{"signal", "'energy_j'"}, {"at_least", "<20.0:600>", kind}},
      {{"signal", "'soc_percent'"}, {"at_most", "<0.0:50>", kind}},
      {{"signal", "'motor_temp_c'"}, {"at_least", "<25.0:50>", kind}},
      {{"signal", "'speed_mps'"}, {"at_most", "<-2.0:-0.1>", kind}, {"at_least", "<1.0:6>", kind}},
      {{"signal", "'x_m'"}, {"at_most", "<-15.0:-4>", kind}, {"at_least", "<4.0:15>", kind}}};
  sketch.add("stop", sketch.pick(stops));
}

}  // namespace

void add_stops_and_checks(Sketch& sketch) {
  const Scenario scenario = scenario_of(sketch.toml(), sketch.files);
  if (!sketch.is_late) {
    if (sketch.dice.one_in(3)) sketch.stop_at_goal();
    if (sketch.dice.one_in(4)) sketch.add("stop", {{"when", pick_moment(sketch, scenario)}});
    if (sketch.dice.one_in(4)) add_stop_on_signal(sketch);
  }
  for (int count = sketch.dice.whole(sketch.is_late ? 1 : 0, 3); count > 0; --count) {
    add_check(sketch, scenario);
  }
  if (sketch.dice.one_in(4)) {
    sketch.add("expect", {{"summary", pick_moment(sketch, scenario)}, {"never", "true"}});
  }
}

}  // namespace simrun::test
