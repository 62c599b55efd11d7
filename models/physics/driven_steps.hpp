// One step of a vehicle with mass: the pack says what it can give, and the drivetrain takes its
// part. A group whose drive repeats (steady_drive.hpp) steps only its pack and its temperatures.
#pragma once

#include "models/physics/physical_steps.hpp"
#include "models/physics/steady_drive.hpp"

namespace simrun::plant {

struct DrivenSteps : PhysicalSteps {
  template <class Real>
  using Held = SteadyDrive<Real>;

  static constexpr std::size_t signals = offsetof(Plant<double>, peaks) / sizeof(double);

  template <class Real>
  static lanes::Plan prepare(Plant<Real>& p, Held<Real>& held, bool may_hold, PowMemo& /*memo*/) {
    p.drive_now.incline_percent = p.constants.traction.incline_percent;
    p.enter_air();
    Traits traits = active_parts(p);
    if (p.constants.demand.may_turn()) traits |= turning;
    if (p.constants.braking.is_set()) traits |= braking;
    if (!may_hold || (traits & parts_that_bar_holding) != 0) return {traits, never};
    // A vehicle reaches its speed without any model acting, so the kernel looks again now and then.
    if (!held.try_to_hold(p, look_ticks)) return {traits, look_ticks};
    if (lanes::differ(held.least_share, lanes::all<Real>(1))) traits |= derated;
    return {Traits(traits | steady), (traits & braking) != 0 ? look_ticks : never};
  }

  template <class Real>
  static void begin(auto& run) {
    run([](Plant<Real>& p, Step<Real>& s, auto group) {
      if (group.is(steady)) look_ahead(p, s, group);
    });
  }

  // The stages are cut so that a division or a root has other groups' work to hide behind.
  template <class Real>
  static bool step(auto& run, PowMemo& /*memo*/) {
    run([](Plant<Real>& p, Step<Real>& s, auto group) {
      // Only what `look_ahead` has left is kept, which frees the registers of the rest.
      s = group.is(steady) ? Step<Real>{.supply = {s.supply.emf_v}, .current_a = s.current_a}
                           : Step<Real>{};
      if (!group.is(steady)) find_limits(p, s, group);
    });
    run([](Plant<Real>& p, Step<Real>& s, auto group) {
      if (!group.is(steady)) plan_motion(p, s, group);
    });
    run([](Plant<Real>& p, Step<Real>& s, auto group) {
      if (!group.is(steady)) move(p, s, group);
    });
    run([](Plant<Real>& p, Step<Real>& s, auto group) {
      if (!group.is(steady)) {
        ask_for_current(p, s, group);
      } else if (group.is(trait_of<Charging>)) {
        charge(p, s, group);
      }
    });
    lanes::Breaches<Real> breaches;
    run([&](Plant<Real>& p, Step<Real>& s, auto group) {
      if (group.is(steady)) return repeat(p, s, group, breaches);
      run_parts(AfterCurrent{}, p, s, group);
      draw(p, s, group);
    });
    return !breaches.any();
  }

  /// No step reads these. The position and the energy balance grow by the same amounts in each.
  static constexpr bool is_deferred(std::size_t value) {
    const std::size_t offset = value * sizeof(double);
    constexpr std::size_t balance = offsetof(Plant<double>, balance);
    return is_position(value) || offset == offsetof(Plant<double>, circuit_now.ocv_v) ||
           (offset >= balance && offset < balance + sizeof(EnergyBalance<double>));
  }

  template <class Real>
  static void catch_up(Plant<Real>& p, const Held<Real>& held, Tick ticks) {
    add_sums(p, held, ticks);
    show_ocv(p);
  }

 private:
  static constexpr Tick look_ticks = 64;

  // A part that acts within the drive keeps it from being held, unless it is one of the two that a
  // steady step provides for.
  static constexpr Traits parts_that_bar_holding =
      parts_acting_at<AfterSupply, BeforeMotion, BeforeConversion, AfterPower, AfterCurrent> &
      ~(trait_of<LinearDrag> | trait_of<Charging>);

  template <class Real>
  static void add_sums(Plant<Real>& p, const Held<Real>& held, Tick ticks) {
    // These copies stay in registers.
    const EnergyBalance<Real> each_step = held.each_step;
    EnergyBalance<Real> balance = p.balance;
    const Real east_m = p.pose.step_m * p.pose.cos;
    const Real north_m = p.pose.step_m * p.pose.sin;
    Real x_m = p.now.x_m;
    Real y_m = p.now.y_m;
    for (; ticks > 0; --ticks) {
      balance.add(each_step);
      x_m += east_m;
      y_m += north_m;
    }
    p.balance = balance;
    p.now.x_m = x_m;
    p.now.y_m = y_m;
  }

  // The next four are the stages of a step that is worked out in full.

  template <class Real>
  static void find_limits(Plant<Real>& p, Step<Real>& s, auto group) {
    s.supply = p.constants.circuit.supply(p.circuit, p.now.soc_percent);
    run_parts(AfterSupply{}, p, s, group);
    s.limits = {s.supply.min_w(), s.supply.max_w(), derate(p)};
  }

  template <class Real>
  static void plan_motion(Plant<Real>& p, Step<Real>& s, auto group) {
    aim(p, s);
    p.drive_now.target_speed_mps = s.target_mps;
    lanes::accumulate(p.rotor.wanted_rpm, p.constants.demand.rpm_per_tick);
    if (group.is(braking)) {
      p.constants.braking.limit(s.request, p.now.distance_m,
                                p.constants.traction.planned_braking_mps2);
    }
    find_forces(p, s);
  }

  template <class Real>
  static void move(Plant<Real>& p, Step<Real>& s, auto group) {
    run_parts(BeforeMotion{}, p, s, group);
    accelerate(p, s, p.balance);
    show_motion(p, s);
    p.pose.move(p.now);
    if (group.is(turning)) {
      steer(p, s);
      p.pose.turn_if_any(p.now);
    }
    run_parts(AfterMotion{}, p, s, group);
  }

  template <class Real>
  static void ask_for_current(Plant<Real>& p, Step<Real>& s, auto group) {
    run_parts(BeforeConversion{}, p, s, group);
    s.motor_gain_k = p.motor_body.gain_k(convert(p, s, p.balance));
    run_parts(AfterPower{}, p, s, group);
    s.current_a = s.supply.current_a(s.pack_w);
    warm_motor(p, s.motor_gain_k);
  }

  // The next three make a steady step.

  // Starts on the current of the next step, whose root and quotient then run beside the rest of
  // this one.
  template <class Real>
  static void look_ahead(const Plant<Real>& p, Step<Real>& s, auto group) {
    s.supply.emf_v = p.constants.circuit.emf_v(p.circuit, p.now.soc_percent);
    s.supply.resistance_ohm = p.constants.circuit.step_ohm;
    s.current_a = s.supply.current_a(group.held.pack_w);
    lanes::start_now(s.current_a);
  }

  // A charger works at the pack's limits, so it needs the true ones.
  template <class Real>
  static void charge(Plant<Real>& p, Step<Real>& s, auto group) {
    s.supply = p.constants.circuit.supply_at(s.supply.emf_v, p.now.soc_percent);
    s.pack_w = group.held.pack_w;
    Charging::act(AfterPower{}, constants_of<Charging>(p), state_of<Charging>(p), p, s);
    s.current_a = s.supply.allowed_a(s.supply.current_a(s.pack_w));
  }

  template <class Real>
  static void repeat(Plant<Real>& p, Step<Real>& s, auto group, lanes::Breaches<Real>& breaches) {
    const Held<Real>& held = group.held;
    if (group.is(derated)) derate(p);
    if (!group.defers()) {
      add_sums(p, held, 1);
      p.pose.turn_if_any(p.now);
    }
    run_parts(
        AfterMotion{}, p,
        Step<Real>{
            .commanded_mps = held.commanded_mps, .request = held.request, .motion = held.motion},
        group);
    s.supply.resistance_ohm = p.constants.circuit.step_ohm;
    p.constants.circuit.draw(s.current_a, s.supply, p.circuit, p.now);
    look_ahead(p, s, group);
    p.pose.count_distance(p.now);
    warm_motor(p, p.motor_body.gain_k(held.heating_k_s));
    warm_pack(p, s, group);
    held.check(p, s.supply.emf_v, breaches);
    if (!group.defers()) show_ocv(p);
  }

  /// Returns the share of the motor's power that derating leaves, and shows it as a signal.
  template <class Real>
  static Real derate(Plant<Real>& p) {
    const Real share = p.constants.derating.share(p.now.motor_temp_c, p.now.battery_temp_c);
    p.drive_now.power_limit_percent = share * 100.0;
    return share;
  }
};

}  // namespace simrun::plant
