// What is wrong with a scenario's charger, as far as that shows before the run.
#include "engine/input/key_path.hpp"
#include "engine/scenario/draft.hpp"
#include "models/physics/charger_limits.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/pack.hpp"

namespace simrun {
namespace {

// The shipped LFP cell is fitted to discharges. Above this, it charges far slower than a real one.
constexpr double trusted_lfp_percent = 90;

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

double rest_voltage_v(double soc_percent, const Scenario& scenario) {
  return scenario.params<CellParams>().piece_at(soc_percent).ocv_v *
         scenario.params<BatteryParams>().cells_in_series;
}

/// Why a charge from `from_percent` can never end at its `until_percent`, or nothing if it can.
std::string why_never_full(const ChargeLimits& limits, double from_percent,
                           const Scenario& scenario) {
  const auto& cell = scenario.params<CellParams>();
  if (cell.max_charge_a == 0) return "the pack's max_charge_a is 0";
  const double rest_v = rest_voltage_v(limits.until_percent, scenario);
  // A curve that ends at the highest voltage is usual, and a taper comes near enough to its end.
  if (rest_v > limits.voltage_v * (1 + 1e-9)) {
    return fmt::format("the pack rests at {:.4g} V there, and is charged to {:.4g} V at most",
                       rest_v, limits.voltage_v);
  }
  // A constant current gives the least power where the charge begins.
  const double most_w =
      std::min(limits.power_w, limits.current_a * rest_voltage_v(from_percent, scenario));
  const double auxiliary_w = scenario.params<DrivetrainParams>().auxiliary_w;
  if (!Drivetrain::used(scenario) || most_w > auxiliary_w) return "";
  return fmt::format("it gives {:.4g} W, and drivetrain.auxiliary_w takes {:g} W", most_w,
                     auxiliary_w);
}

void review_idle_charger_keys(const Scenario& scenario, Draft& draft) {
  const GivenKeys given(scenario, draft);
  const auto warn_of = [&](std::string_view patterns, std::string_view reason) {
    std::vector<GivenKeys::Key> idle = given.matching(patterns);
    std::erase_if(idle, [](const GivenKeys::Key& key) { return !key.is_own; });
    warn_of_no_effect(idle, reason, draft);
  };
  if (draft.root.find("shift") == nullptr) {
    warn_of("charger.at charger.reach_m charger.below_percent",
            "only a [shift] goes to the charger");
  }
  const double voltage_v = scenario.params<ChargerParams>().voltage_v;
  if (const double used_v = charge_limits({}, scenario).voltage_v; voltage_v > used_v + 0.01) {
    warn_of("charger.voltage_v", fmt::format("the pack is charged to {:.4g} V at most", used_v));
  }
}

// A sweep shows no warnings of its cases, and a vehicle that waits all day never runs empty.
void review_temperature_window(const Scenario& scenario, Draft& draft) {
  const auto& params = scenario.params<ChargerParams>();
  const double air_c = GivenKeys(scenario, draft).value_of("environment.ambient_temp_c").number;
  if (params.at.empty() || (air_c >= params.min_temp_c && air_c <= params.max_temp_c)) return;
  warn_at(
      air_c < params.min_temp_c ? "charger.min_temp_c" : "charger.max_temp_c",
      fmt::format("the air is at {:g} degC and the pack is charged only from {:g} to {:g} degC, "
                  "so a shift may wait at the charger until the run ends",
                  air_c, params.min_temp_c, params.max_temp_c),
      draft);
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
  review_idle_charger_keys(scenario, draft);
  review_temperature_window(scenario, draft);
  const bool is_shipped_lfp = scenario.params<PackParams>().chemistry == Chemistry::Lfp;
  for_each_request(scenario, [&](const StartCharging& request, const std::string& key) {
    const ChargeLimits limits = charge_limits(request, scenario);
    // Only of a shift's charges is it known before the run where they begin.
    const double from_percent =
        key == "charger" ? scenario.params<ChargerParams>().below_percent : limits.until_percent;
    if (const std::string why = why_never_full(limits, from_percent, scenario); !why.empty()) {
      warn(key, fmt::format("can never reach until_percent = {:g}: {}", limits.until_percent, why));
    } else if (is_shipped_lfp && limits.until_percent > trusted_lfp_percent) {
      warn(key,
           fmt::format("charges to until_percent = {:g}, but above {:g} % the shipped LFP cell "
                       "may take hours longer than a real one; give a lower until_percent",
                       limits.until_percent, trusted_lfp_percent));
    }
  });
}

}  // namespace simrun
