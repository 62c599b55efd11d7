#include "models/physics/charger.hpp"

#include "models/physics/cell_coefficients.hpp"
#include "models/physics/charger_limits.hpp"

namespace simrun {
namespace {

// These stand in for a limit that is not given, and keep the kernel's arithmetic finite.
constexpr double unlimited_a = 1e6;
constexpr double unlimited_w = 1e12;

// A pack outside the window is looked at this often. A band would trip at every other step.
constexpr Tick temperature_look_ticks = 10 * ticks_per_s;

// A taper that ends nearer to its goal than this has done what was asked.
constexpr double near_enough_percent = 0.5;

const auto& charging_of(const Charger::Port& port) {
  return plant::state_of<plant::Charging>(port.vehicle.plant);
}

}  // namespace

bool Charger::used(const Scenario& scenario) {
  return scenario.gives<ChargerParams>() || scenario.may_send<StartCharging>() ||
         scenario.sends<StopCharging>();
}

void Charger::configure(Port& port) const {
  auto& constants = port.edit(plant::constants_of<plant::Charging>(port.vehicle.plant));
  constants = {};
  if (state_ == ChargerState::Off) return;
  const auto& params = port.params<ChargerParams>();
  const ChargeLimits limits = charge_limits(request_, port);
  constants = {.max_a = std::min(limits.current_a, unlimited_a),
               .max_w = std::min(limits.power_w, unlimited_w),
               .max_v = limits.voltage_v,
               .max_into_pack_a = state_ == ChargerState::Charging ? unlimited_a : 0,
               .loss_per_w = 1 / params.efficiency - 1,
               .pack_k_per_j = params.pack_heat_fraction * port.constants().circuit.k_per_j};
}

void Charger::start(Port& port) {
  port.start_at(plant::state_of<plant::LowestCharge>(port.vehicle.plant).percent,
                port.now().soc_percent);
}

void Charger::on(const StartCharging& request, Port& port) {
  const ChargeLimits limits = charge_limits(request, port);
  const bool can_charge = has_circuit(port.scenario()) && limits.has_rating();
  if (!can_charge) {
    port.log(Severity::Warn, "ignored StartCharging: it needs {}",
             limits.has_rating() ? "a circuit battery" : "current_a or power_w");
  }
  const bool has_room = port.now().soc_percent < limits.until_percent - nothing_left;
  if (can_charge) request_ = request;
  if (state_ == ChargerState::Off && can_charge && has_room) {
    ++charges_;
    port.edit(charging_of(port)).taper_a = unlimited_a;
    return follow_charge(port);
  }
  configure(port);
  port.publish(ChargerStatus{state_, port.now().soc_percent});
  wake(port);
}

void Charger::wake(Port& port) {
  if (state_ != ChargerState::Off) follow_charge(port);
}

void Charger::follow_charge(Port& port) {
  const ChargeLimits limits = charge_limits(request_, port);
  const double& soc_percent = port.now().soc_percent;
  const double& taper_a = charging_of(port).taper_a;
  const double full_percent = limits.until_percent - nothing_left;
  if (soc_percent > full_percent || taper_a < limits.end_current_a) {
    const bool falls_short = soc_percent < limits.until_percent - near_enough_percent;
    if (falls_short && !std::exchange(has_warned_of_taper_, true)) {
      port.log(Severity::Warn,
               "a charge ends at {:.1f} %, short of until_percent = {:g}: at {:.4g} V the pack "
               "takes less than {:.3g} A",
               soc_percent, limits.until_percent, limits.voltage_v, limits.end_current_a);
    }
    return enter(ChargerState::Off, port);
  }
  port.sleep();
  port.wake_outside(soc_percent, -infinity, full_percent);
  port.wake_outside(taper_a, limits.end_current_a, infinity);
  follow_temperature(port);
}

void Charger::follow_temperature(Port& port) {
  const auto& params = port.params<ChargerParams>();
  const double& temp_c = port.now().battery_temp_c;
  if (temp_c >= params.min_temp_c && temp_c <= params.max_temp_c) {
    port.wake_outside(temp_c, params.min_temp_c, params.max_temp_c);
    return enter(ChargerState::Charging, port);
  }
  if (!std::exchange(has_warned_of_temperature_, true)) {
    const bool is_cold = temp_c < params.min_temp_c;
    port.log(Severity::Warn, "charging waits, as the pack is at {:.1f} degC and charger.{} = {:g}",
             temp_c, is_cold ? "min_temp_c" : "max_temp_c",
             is_cold ? params.min_temp_c : params.max_temp_c);
  }
  port.wake_in(temperature_look_ticks);
  enter(ChargerState::Waiting, port);
}

void Charger::enter(ChargerState state, Port& port) {
  if (state == state_) return;
  if (state_ != ChargerState::Off) earlier_ticks_ += port.tick() - since_tick_;
  since_tick_ = port.tick();
  state_ = state;
  port.edit(port.vehicle.charger).is_on = state != ChargerState::Off;
  if (state == ChargerState::Off) port.sleep();
  configure(port);
  port.publish(ChargerStatus{state, port.now().soc_percent});
}

Charger::Summary Charger::summary(const Port& port) const {
  const Tick present_ticks = state_ == ChargerState::Off ? 0 : port.tick() - since_tick_;
  // The power-law plant has no optional parts, and its charge only falls.
  const double lowest_percent = std::min(
      plant::state_of<plant::LowestCharge>(port.vehicle.plant).percent, port.now().soc_percent);
  return {.charges = static_cast<double>(charges_),
          .charging_s = to_seconds(earlier_ticks_ + present_ticks),
          .charged_j = charging_of(port).charged_j,
          .charger_loss_j = charging_of(port).loss_j,
          .min_soc_percent = lowest_percent};
}

}  // namespace simrun
