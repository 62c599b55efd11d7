#include "models/control/shift/shift.hpp"

#include "models/control/autopilot/autopilot.hpp"
#include "models/physics/charger.hpp"
#include "models/physics/motor.hpp"

namespace simrun {
namespace {

using Activity = ShiftActivity;

const ShiftPlan& plan_of(const Shift::Port& port) {
  return *port.scenario().attachment<ShiftPlan>();
}

bool is_at_charger(const Shift::Port& port) {
  const auto& way = plan_of(port).to_charger;
  if (!way) return false;
  const double reach_m =
      port.params<ChargerParams>().reach_m + port.params<AutopilotParams>().arrival_radius_m;
  return gap_m({port.now().x_m, port.now().y_m}, Leg(*way, nullptr, port).destination()) <= reach_m;
}

/// If the vehicle still rolls, this asks to be woken once it stands.
bool stands_or_watch(Shift::Port& port) {
  constexpr double above_zero = std::numeric_limits<double>::min();
  const double& speed_mps = port.now().speed_mps;
  if (!port.vehicle.dynamics.has_mass || speed_mps == 0) return true;
  port.wake_outside(speed_mps, speed_mps > 0 ? above_zero : -infinity,
                    speed_mps > 0 ? infinity : -above_zero);
  return false;
}

}  // namespace

// It sets off after the first step, when all locks and commands of the start are known.
void Shift::start(Port& port) {
  wait_end_tick_ = 1;
  wake(port);
}

// This cannot go on for ever, because each leg takes at least one step.
void Shift::wake(Port& port) {
  port.sleep();
  if (status_.activity != Activity::Ended) charge_if_stranded(port);
  if (!is_over()) follow_pause(port);
  do {
    announce(port);
  } while (take_next_action(port));
}

/// Returns false if there is nothing to do for now.
bool Shift::take_next_action(Port& port) {
  if (is_over() || status_.is_paused || driver_.is_driving()) return false;
  if (port.tick() < wait_end_tick_) {
    port.wake_at(wait_end_tick_);
    return false;
  }
  if (is_travelling()) return travel(port);
  if (status_.activity == Activity::AtStop) {
    leave_stop(port);
    return true;
  }
  if (awaits_charge_) return false;
  begin_lap(port);
  return true;
}

bool Shift::travel(Port& port) {
  const Leg way = leg(port);
  if (!is_stopping_) {
    // The autopilot would warn of the motor's limit on every leg, so the review does that once.
    const double top_mps = port.params<MotorParams>().max_rpm * port.vehicle.mps_per_rpm();
    driver_.drive_on(way, std::min(speed_mps(port), top_mps), port);
    return true;
  }
  if (!stands_or_watch(port)) return false;
  is_stopping_ = false;
  if (driver_.reached_nodes() < way.size()) {
    wait_end_tick_ = port.tick() + to_ticks(way.wait_s(driver_.reached_nodes() - 1));
  } else if (status_.activity == Activity::ToStop) {
    arrive_at_stop(port);
  } else {
    arrive_at_charger(port);
  }
  return true;
}

void Shift::set_off(Activity activity) {
  status_.activity = activity;
  driver_.begin_leg();
}

void Shift::arrive_at_stop(Port& port) {
  const ShiftStop& here = stop(port);
  status_.activity = Activity::AtStop;
  wait_end_tick_ = port.tick() + to_ticks(here.wait_s);
  if (is_set(here.payload_kg)) port.publish(Payload{here.payload_kg});
  is_topping_up_ =
      wait_end_tick_ > port.tick() && !port.vehicle.charger.is_on && is_at_charger(port);
  if (is_topping_up_) port.publish(StartCharging{});
}

void Shift::leave_stop(Port& port) {
  const auto& params = port.params<ShiftParams>();
  const bool ends_lap = ++status_.stop == params.num_stops;
  const bool needs_charge = ends_lap && plan_of(port).to_charger &&
                            port.now().soc_percent < port.params<ChargerParams>().below_percent;
  const bool charges_here = needs_charge && is_at_charger(port);
  if (std::exchange(is_topping_up_, false) && !charges_here) port.publish(StopCharging{});
  if (!ends_lap) return set_off(Activity::ToStop);

  status_.stop = 0;
  if (++status_.laps >= params.laps) shift_time_s_ = to_seconds(port.tick());
  if (charges_here) return arrive_at_charger(port);
  if (!needs_charge) return begin_lap(port);
  is_returning_ = true;
  set_off(Activity::ToCharger);
}

void Shift::arrive_at_charger(Port& port) {
  status_.activity = Activity::AtCharger;
  awaits_charge_ = true;
  port.publish(StartCharging{});
}

void Shift::begin_lap(Port& port) {
  if (!is_set(shift_time_s_)) return set_off(Activity::ToStop);
  status_.activity = Activity::Finished;
  port.log(Severity::Info, "the shift is finished after {} laps", status_.laps);
}

void Shift::charge_if_stranded(Port& port) {
  if (!port.vehicle.is_pack_empty()) {
    has_called_rescue_ = false;
    return;
  }
  // Whoever charges an empty pack, the vehicle does not drive off in the middle of it.
  if (port.vehicle.charger.is_on) awaits_charge_ = true;
  if (awaits_charge_ || has_called_rescue_ || !stands_or_watch(port) || !is_at_charger(port))
    return;
  has_called_rescue_ = awaits_charge_ = true;
  port.publish(StartCharging{});
}

// A pause stops the clock of a wait. Work goes on a step after it, when the autopilot has reported
// the route that the lock took from it.
void Shift::follow_pause(Port& port) {
  const bool is_paused = locks_.any() || (status_.is_paused && awaits_charge_);
  if (std::exchange(status_.is_paused, is_paused) == is_paused) return;
  if (is_paused) {
    pause_tick_ = port.tick();
    driver_.end_section(false);
  } else {
    wait_end_tick_ = port.tick() + std::max<Tick>(wait_end_tick_ - pause_tick_, 1);
  }
}

void Shift::on(const RouteLeg& leg, Port& port) {
  driver_.note_leg(leg);
  announce(port);
}

void Shift::on(const RouteEnded& ended, Port& port) {
  if (ended.requester.view() != name || !driver_.is_driving()) return;
  is_stopping_ = ended.result == RouteResult::Complete;
  driver_.end_section(is_stopping_);
  if (ended.result == RouteResult::Missed) {
    end_early(Severity::Error,
              fmt::format("it cannot reach {}", in_quotes(leg(port).name().view())), port);
  } else if (!is_stopping_) {
    end_early(Severity::Warn, "another commander took the motor", port);
  }
  wake(port);
}

// While it stands, the shift has no route to lose, so it watches the motor itself.
void Shift::on(const MotorStatus& /*status*/, Port& port) {
  if (!is_over() && !driver_.is_driving() && locks_.none() && port.vehicle.motor.status.is_active) {
    end_early(Severity::Warn, "another commander took the motor", port);
  }
  announce(port);
}

void Shift::on(const MotorLock& lock, Port& port) {
  locks_[port.sender()] = lock.is_locked;
  wake(port);
}

void Shift::on(const ChargerStatus& /*status*/, Port& port) {
  if (!port.vehicle.charger.is_on) awaits_charge_ = is_topping_up_ = false;
  wake(port);
}

void Shift::end_early(Severity severity, std::string_view reason, Port& port) {
  port.log(severity, "the shift ends after {} laps: {}", status_.laps, reason);
  const bool is_charging = is_topping_up_ || status_.activity == Activity::AtCharger;
  if (is_charging) port.publish(StopCharging{});
  status_.activity = Activity::Ended;
  port.sleep();
}

/// Publishes all that follows from the shift's state, as far as it has changed.
void Shift::announce(Port& port) {
  const bool is_at_work = status_.activity == Activity::AtStop && !status_.is_paused;
  const bool has_load = is_at_work && port.tick() < wait_end_tick_ && stop(port).extra_load_w > 0;
  const double load_w = has_load ? stop(port).extra_load_w : 0;
  if (std::exchange(extra_load_w_, load_w) != load_w) port.publish(ExtraLoad{load_w});

  const std::optional<Leg> way = is_travelling() ? std::optional(leg(port)) : std::nullopt;
  driver_.follow_slope(way ? &*way : nullptr, port);

  if (status_.activity == Activity::ToStop && driver_.reached_nodes() > 0) is_returning_ = false;
  const bool is_away = !is_over() && (is_returning_ || awaits_charge_);
  if (away_since_tick_ != never) away_ticks_ += port.tick() - away_since_tick_;
  away_since_tick_ = is_away ? port.tick() : never;

  if (std::exchange(reported_, status_) != status_) port.publish(status_);
}

bool Shift::is_over() const {
  return status_.activity == Activity::Finished || status_.activity == Activity::Ended;
}

bool Shift::is_travelling() const {
  return status_.activity == Activity::ToStop || status_.activity == Activity::ToCharger;
}

const ShiftStop& Shift::stop(const Port& port) const {
  return port.params<ShiftParams>().stops[status_.stop];
}

Leg Shift::leg(const Port& port) const {
  const ShiftPlan& plan = plan_of(port);
  if (status_.activity == Activity::ToCharger) return {*plan.to_charger, nullptr, port};
  return {plan.to_stops[status_.stop], &stop(port), port};
}

double Shift::speed_mps(const Port& port) const {
  const double own_mps = status_.activity == Activity::ToStop ? stop(port).speed_mps : unset;
  if (is_set(own_mps)) return own_mps;
  if (const double usual_mps = port.params<ShiftParams>().speed_mps; is_set(usual_mps)) {
    return usual_mps;
  }
  const double mps_per_rpm = port.vehicle.mps_per_rpm();
  return port.params<AutopilotParams>().base_rpm(mps_per_rpm) * mps_per_rpm;
}

Shift::Summary Shift::summary(const Port& port) const {
  const Tick away_ticks =
      away_ticks_ + (away_since_tick_ == never ? 0 : port.tick() - away_since_tick_);
  const double away_share = to_seconds(away_ticks) / to_seconds(std::max<Tick>(port.tick(), 1));
  return {static_cast<double>(status_.laps), 100 * (1 - away_share), shift_time_s_};
}

}  // namespace simrun
