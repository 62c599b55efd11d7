// A vehicle that stands or holds its speed drives the same way at every step, so that can be worked
// out once. Only the limits move meanwhile: the pack's power, derating and the braking curve.
//
// Speed, force and each flow of power are monotonic in every limit, even after rounding. So we take
// a range of states around the present one, and find the meanest and the most generous limits in
// it. If the drive is the same under both, it is the same all through the range, and a step only
// has to check that it is still inside.
#pragma once

#include "models/physics/drive_stages.hpp"

namespace simrun::plant {

template <class Real>
struct SteadyDrive {
  // The range of states.
  Real lowest_emf_v;
  Real highest_emf_v;
  Real lowest_percent;
  Real highest_percent;
  Real hottest_motor_c;
  Real hottest_battery_c;

  // What holds all through it.
  Real least_share;  ///< Derating leaves at least this much.
  Real commanded_mps;
  WheelDemand<Real> request;
  Motion<Real> motion;
  Real pack_w;
  Real heating_k_s;
  EnergyBalance<Real> each_step;

  /// Returns whether the drive repeats in all lanes for `ticks` steps, as long as the state stays
  /// in its range. If so, it writes the signals that stay as they are.
  bool try_to_hold(Plant<Real>& p, Tick ticks) {
    const Constants<Real>& constants = p.constants;
    if (lanes::differ(constants.demand.rpm_per_tick, Real{})) return false;
    Step<Real> mean{};
    aim(p, mean);
    if (lanes::differ(mean.request.wanted_mps, mean.request.from_mps)) return false;
    Step<Real> generous = mean;
    const Supply<Real> weakest = choose_range(p, mean.limits, generous.limits);
    if (constants.braking.is_set()) {
      // The curve is lowest where the vehicle will be after `ticks` steps. Rounding can at most
      // double what a step adds to the odometer.
      const Real furthest_m =
          p.now.distance_m + mean.request.from_mps * (2 * dt_s * static_cast<double>(ticks));
      constants.braking.limit(mean.request, furthest_m, constants.traction.planned_braking_mps2);
    }
    EnergyBalance<Real> unused{};
    each_step = unused;
    drive(p, generous, unused);
    heating_k_s = drive(p, mean, each_step);
    commanded_mps = mean.commanded_mps;
    request = mean.request;
    motion = mean.motion;
    pack_w = mean.pack_w;
    const bool keeps_speed = lanes::have_same_bits(motion.end_mps, p.now.speed_mps);
    if (!keeps_speed || !agree(mean, generous) || !can_supply(p, weakest)) return false;

    p.rotor.wanted_rpm += constants.demand.rpm_per_tick;  // This turns -0 into 0, as a step does.
    p.drive_now.target_speed_mps = mean.target_mps;
    p.drive_now.power_limit_percent = least_share * 100.0;
    show_motion(p, mean);
    if (constants.demand.may_turn()) steer(p, mean);
    return true;
  }

  /// Adds a breach if any lane has left the range.
  void check(const Plant<Real>& p, Real emf_v, lanes::Breaches<Real>& breaches) const {
    breaches.add_if_less(emf_v, lowest_emf_v);
    breaches.add_if_less(highest_emf_v, emf_v);
    breaches.add_if_less(p.now.soc_percent, lowest_percent);
    breaches.add_if_less(highest_percent, p.now.soc_percent);
    breaches.add_if_less(hottest_motor_c, p.now.motor_temp_c);
    breaches.add_if_less(hottest_battery_c, p.now.battery_temp_c);
  }

 private:
  // A wider range lasts longer, but a limit that is near is more likely to bind somewhere in it.
  static constexpr double emf_leeway = 1.0 / 128;
  static constexpr double charge_leeway = 1.0 / 4;
  static constexpr double leeway_k = 1;

  // Both of the pack's limits on current rise with its emf and its charge. Returns a supply that is
  // in no way stronger than any in the range.
  Supply<Real> choose_range(const Plant<Real>& p, PowerLimits<Real>& meanest,
                            PowerLimits<Real>& most_generous) {
    const Circuit<Real>& circuit = p.constants.circuit;
    const Real percent = p.now.soc_percent;
    const Real emf_v = circuit.emf_v(p.circuit, percent);
    lowest_emf_v = emf_v * (1 - emf_leeway);
    highest_emf_v = emf_v * (1 + emf_leeway);
    lowest_percent = percent * (1 - charge_leeway);
    highest_percent = percent + (100.0 - percent) * charge_leeway;
    hottest_motor_c = p.now.motor_temp_c + leeway_k;
    hottest_battery_c = p.now.battery_temp_c + leeway_k;

    const Supply<Real> low = circuit.supply_at(lowest_emf_v, lowest_percent);
    const Supply<Real> high = circuit.supply_at(highest_emf_v, highest_percent);
    least_share = p.constants.derating.share(hottest_motor_c, hottest_battery_c);
    meanest = {high.min_a * lowest_emf_v, low.max_a * lanes::max(low.voltage_v(high.max_a), Real{}),
               least_share};
    most_generous = {lanes::all<Real>(-1e300), high.max_a * highest_emf_v, lanes::all<Real>(1)};
    return {lowest_emf_v, circuit.step_ohm, high.min_a, low.max_a};
  }

  // The current is largest at the lowest emf. All of the bounds assume that a current lowers the
  // voltage.
  [[nodiscard]] bool can_supply(const Plant<Real>& p, const Supply<Real>& weakest) const {
    const Real current_a = weakest.current_a(pack_w);
    lanes::Breaches<Real> breaches;
    breaches.add_if_less(weakest.resistance_ohm, Real{});
    check(p, p.constants.circuit.emf_v(p.circuit, p.now.soc_percent), breaches);
    return !breaches.any() && lanes::have_same_bits(weakest.allowed_a(current_a), current_a);
  }

  static Real drive(const Plant<Real>& p, Step<Real>& s, EnergyBalance<Real>& balance) {
    find_forces(p, s);
    LinearDrag::resist(constants_of<LinearDrag>(p), s);
    accelerate(p, s, balance);
    return convert(p, s, balance);
  }

  // The sign of a zero shaft power is lost in the sums that it enters.
  static bool agree(const Step<Real>& a, const Step<Real>& b) {
    return lanes::have_same_bits(a.request.wanted_mps, b.request.wanted_mps) &&
           lanes::have_same_bits(a.motion.end_mps, b.motion.end_mps) &&
           lanes::have_same_bits(a.motion.force_n, b.motion.force_n) &&
           lanes::have_same_bits(a.flow.served_w, b.flow.served_w) &&
           !lanes::differ(a.flow.shaft_w, b.flow.shaft_w);
  }
};

}  // namespace simrun::plant
