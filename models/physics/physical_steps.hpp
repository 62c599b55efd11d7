// One step of the plants that have a circuit battery. Their current changes at every step, so they
// are never steady.
#pragma once

#include "models/physics/ideal_steps.hpp"

namespace simrun::plant {

/// What the two kinds below have in common.
struct PhysicalSteps {
  template <class Real>
  using Plant = plant::Plant<Real>;
  template <class Real>
  using Scratch = Step<Real>;

  static constexpr bool can_be_steady = false;
  static constexpr bool fits_in_registers = false;
  // A step is a long chain of divisions and roots, whose latency takes four vectors to hide.
  static constexpr std::size_t groups = 4;
  static constexpr std::size_t state_end = first_constant;
  static constexpr std::size_t constants_end = sizeof(Plant<double>) / sizeof(double);

  template <class Real>
  static lanes::PartSet active_parts(const Plant<Real>& p) {
    lanes::PartSet parts = 0;
    lanes::PartSet bit = 1;
    OptionalParts::for_each([&]<class Part>() {
      if (Part::is_active(constants_of<Part>(p), state_of<Part>(p))) parts |= bit;
      bit <<= 1U;
    });
    return parts;
  }

  /// Lets each active part act that has something to do at that point of the step.
  template <class Point, class Real>
  static void run_parts(auto run, lanes::PartSet parts) {
    OptionalParts::for_each([&]<class Part>() {
      if constexpr (ActsAt<Part, Point, Plant<Real>, Real>) {
        if ((parts & 1U) != 0) {
          run([](Plant<Real>& p, Step<Real>& s) {
            Part::act(Point{}, constants_of<Part>(p), state_of<Part>(p), p, s);
          });
        }
      }
      parts >>= 1U;
    });
  }

  template <class Real>
  static void draw_and_heat(Plant<Real>& p, Step<Real>& s) {
    const Circuit<Real>& circuit = p.constants.circuit;
    const Real heat_w = circuit.draw(s.current_a, s.supply, p.circuit, p.now, p.circuit_now);
    p.battery_body.heat(circuit.k_per_j * heat_w);
    p.integrate_bodies();
  }

  template <class Real>
  static void derive(Plant<Real>& p) {
    p.derive_temperatures();
    p.peaks.include(p.now);
  }
};

/// The ideal motor, or a test bench, on a circuit battery.
struct CircuitSteps : PhysicalSteps {
  static constexpr std::size_t signals = offsetof(Plant<double>, drive_now) / sizeof(double);

  template <class Real>
  static bool is_cruising(const Plant<Real>& /*p*/) {
    return false;
  }

  template <lanes::Regime R, class Real>
  static void load(Plant<Real>& p, PowMemo& memo) {
    IdealSteps::load<R>(p, memo);
  }

  template <lanes::Regime, class Real>
  static void integrate(auto run, lanes::PartSet parts) {
    run([](Plant<Real>& p, Step<Real>& s) {
      p.pose.advance(p.now);
      s.supply = p.constants.circuit.supply(p.circuit, p.now.soc_percent);
      s.current_a = p.now.current_a;
    });
    run_parts<BeforeDraw, Real>(run, parts);
    run([](Plant<Real>& p, Step<Real>& s) { draw_and_heat(p, s); });
    run_parts<AfterDraw, Real>(run, parts);
  }
};

/// A vehicle with mass: the pack says what it can give, and the drivetrain takes its part.
struct DrivenSteps : PhysicalSteps {
  static constexpr std::size_t signals = offsetof(Plant<double>, peaks) / sizeof(double);

  /// Whether the vehicle goes straight on, with no place to brake for, and with the slope and the
  /// air of the last step.
  template <class Real>
  static bool is_cruising(const Plant<Real>& p) {
    const Constants<Real>& constants = p.constants;
    return !lanes::differ(constants.demand.yaw_rate_rad_s, Real{}) && !constants.braking.is_set() &&
           lanes::have_same_bits(p.drive_now.incline_percent, constants.traction.incline_percent) &&
           lanes::have_same_bits(p.now.ambient_temp_c, constants.air.temp_c);
  }

  template <lanes::Regime R, class Real>
  static void load(Plant<Real>& p, PowMemo& /*memo*/) {
    if constexpr (R == lanes::Regime::Cruising) return;
    p.drive_now.incline_percent = p.constants.traction.incline_percent;
    p.enter_air();
  }

  template <lanes::Regime R, class Real>
  static void integrate(auto run, lanes::PartSet parts) {
    run([](Plant<Real>& p, Step<Real>& s) {
      s.supply = p.constants.circuit.supply(p.circuit, p.now.soc_percent);
    });
    run_parts<AfterSupply, Real>(run, parts);
    run([](Plant<Real>& p, Step<Real>& s) {
      set_target(p, s);
      s.power_share = p.constants.derating.share(p.now.motor_temp_c, p.now.battery_temp_c);
      s.wheel_limit_w = p.constants.traction.wheel_power_w(s.power_share, s.supply.max_w());
      p.drive_now.power_limit_percent = s.power_share * 100.0;
    });
    run([](Plant<Real>& p, Step<Real>& s) {
      const Traction<Real>& traction = p.constants.traction;
      s.request = traction.request(p.now.speed_mps, p.drive_now.target_speed_mps);
      if constexpr (R != lanes::Regime::Cruising) {
        p.constants.braking.limit(s.request, p.now.distance_m, traction.planned_braking_mps2);
      }
      s.most_force_n = traction.most_force_n(s.request, s.wheel_limit_w);
      s.resistance = traction.resistance(s.request);
      s.yaw_rate_rad_s = p.constants.demand.yaw_rate_rad_s;
    });
    run_parts<BeforeMotion, Real>(run, parts);
    run([](Plant<Real>& p, Step<Real>& s) {
      s.motion = p.constants.traction.move(s.request, s.resistance, s.most_force_n, p.balance);
      p.now.speed_mps = s.motion.end_mps;
      p.drive_now.wheel_force_n = s.motion.force_n;
      s.wheel_w = s.motion.force_n * s.motion.mean_mps;
      s.regen_limit_w = p.constants.traction.max_regen_w * s.power_share;
    });
    run_parts<BeforeConversion, Real>(run, parts);
    run([](Plant<Real>& p, Step<Real>& s) {
      const Traction<Real>& traction = p.constants.traction;
      const Flow<Real> flow = traction.convert(s.wheel_w, s.regen_limit_w, s.supply.min_w(),
                                               s.supply.max_w(), p.balance);
      p.motor_body.heat(traction.motor_k_per_j * flow.heat_w);
      s.pack_w = flow.pack_w;
      s.brakes_w = flow.brakes_w;
    });
    run_parts<AfterPower, Real>(run, parts);
    run([](Plant<Real>& /*p*/, Step<Real>& s) { s.current_a = s.supply.current_a(s.pack_w); });
    // This work does not need the current, so it is done while its root and quotient are under way.
    run([](Plant<Real>& p, Step<Real>& s) {
      p.now.motor_rpm = s.motion.end_mps * p.constants.traction.rpm_per_mps;
      if constexpr (R == lanes::Regime::Cruising) {
        p.pose.load_straight(s.motion.mean_mps);
        p.pose.move(p.now);
      } else {
        p.pose.load(p.constants.chassis, s.motion.mean_mps, s.yaw_rate_rad_s);
        p.pose.advance(p.now);
      }
    });
    run_parts<AfterMotion, Real>(run, parts);
    run_parts<AfterCurrent, Real>(run, parts);
    run([](Plant<Real>& p, Step<Real>& s) { draw_and_heat(p, s); });
    run_parts<AfterDraw, Real>(run, parts);
  }

 private:
  template <class Real>
  static void set_target(Plant<Real>& p, Step<Real>& s) {
    const Demand<Real>& demand = p.constants.demand;
    const Real mps_per_rpm = p.constants.chassis.mps_per_rpm;
    // A ramp's rpm is that of the step's middle, and the target is for its end.
    const Real rpm = p.rotor.wanted_rpm + demand.rpm_per_tick * 0.5;
    p.rotor.wanted_rpm += demand.rpm_per_tick;
    s.commanded_mps = rpm * mps_per_rpm;
    p.drive_now.target_speed_mps = lanes::clamp(rpm, -demand.max_rpm, demand.max_rpm) * mps_per_rpm;
  }
};

}  // namespace simrun::plant
