// What is wrong with a scenario's charger, as far as that shows before the run.
#include "engine/input/key_path.hpp"
#include "engine/scenario/draft.hpp"
#include "models/physics/charger_limits.hpp"
#include "models/physics/drivetrain.hpp"

namespace simrun {
namespace {

/// Calls `visit` with each request that the scenario is known to make, and the key that makes it.
void for_each_request(const Scenario& scenario, auto visit) {
  if (!scenario.params<ChargerParams>().at.empty()) visit(StartCharging{}, std::string("charger"));
  const Script& script = *scenario.script;
  for (std::size_t index = 0; index < script.events.size(); ++index) {
    const Event& event = script.events[index];
    if (event.message_id != StartCharging::info.id) continue;
    visit(as_received<StartCharging>(&script.payloads[event.offset], 1),
          element_path("event", index));
  }
}

/// Why such a charge can never end at its `until_percent`, or nothing if it can.
std::string why_never_full(const ChargeLimits& limits, const Scenario& scenario) {
  const auto& cell = scenario.params<CellParams>();
  if (cell.max_charge_a == 0) return "the pack's max_charge_a is 0";
  const double rest_v =
      cell.piece_at(limits.until_percent).ocv_v * scenario.params<BatteryParams>().cells_in_series;
  // A curve that ends at the highest voltage is usual, and a taper comes near enough to its end.
  if (rest_v > limits.voltage_v * (1 + 1e-9)) {
    return fmt::format("the pack rests at {:.4g} V there, and is charged to {:.4g} V at most",
                       rest_v, limits.voltage_v);
  }
  const double most_w = std::min(limits.power_w, limits.current_a * rest_v);
  const double auxiliary_w = scenario.params<DrivetrainParams>().auxiliary_w;
  if (!Drivetrain::used(scenario) || most_w > auxiliary_w) return "";
  return fmt::format("it gives {:.4g} W, and drivetrain.auxiliary_w takes {:g} W", most_w,
                     auxiliary_w);
}

}  // namespace

void Charger::validate(const Scenario& scenario) {
  const auto& params = scenario.params<ChargerParams>();
  constexpr auto needs_circuit = "needs a [pack], or model = \"circuit\" in [battery], to charge";
  if (scenario.gives<ChargerParams>() && !has_circuit(scenario)) {
    throw KeyError("charger", needs_circuit);
  }
  if (params.min_temp_c >= params.max_temp_c) {
    throw KeyError("charger.min_temp_c",
                   fmt::format("must be below max_temp_c ({})", params.max_temp_c));
  }
  if (!params.at.empty() && params.below_percent >= params.until_percent) {
    throw KeyError("charger.below_percent",
                   fmt::format("must be below until_percent ({}), not {}", params.until_percent,
                               params.below_percent));
  }
  for_each_request(scenario, [&](const StartCharging& request, const std::string& key) {
    if (!has_circuit(scenario)) throw KeyError(key, needs_circuit);
    if (charge_limits(request, scenario).has_rating()) return;
    throw KeyError(key, "needs current_a or power_w, to say how fast it charges");
  });
}

void Charger::review_scenario(const Scenario& scenario, Draft& draft) {
  const auto warn = [&](const std::string& key, const std::string& problem) {
    draft.warnings.push_back(located(nearest_node(draft.root, key).origin, key, problem));
  };
  if (!scenario.may_send<StartCharging>() && charge_limits({}, scenario).has_rating()) {
    warn("charger", "only a live client can start it: there is no [shift] and no StartCharging");
  }
  for_each_request(scenario, [&](const StartCharging& request, const std::string& key) {
    const ChargeLimits limits = charge_limits(request, scenario);
    const std::string why = why_never_full(limits, scenario);
    if (why.empty()) return;
    warn(key, fmt::format("can never reach until_percent = {:g}: {}", limits.until_percent, why));
  });
}

}  // namespace simrun
