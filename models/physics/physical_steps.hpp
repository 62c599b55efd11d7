// One step of the plants that have a circuit battery, whose current changes at every step.
#pragma once

#include "models/physics/ideal_steps.hpp"

namespace simrun::plant {

/// A place to brake for is set in some lane.
inline constexpr Traits braking = 8;
/// The motor's power may be derated in some lane of a steady group.
inline constexpr Traits derated = 16;

/// The trait of a group in which that optional part is active.
template <class Part>
inline constexpr Traits trait_of = [] {
  Traits found = 0;
  Traits next = derated;
  OptionalParts::for_each([&]<class Other>() {
    next <<= 1U;
    if (std::is_same_v<Part, Other>) found = next;
  });
  return found != 0 ? found : throw "Traits has no bit left for this part";
}();

/// The traits of the parts that act at any of those points.
template <class... Points>
inline constexpr Traits parts_acting_at = [] {
  Traits parts = 0;
  OptionalParts::for_each([&]<class Part>() {
    if ((ActsAt<Part, Points, Plant<double>, double> || ...)) parts |= trait_of<Part>;
  });
  return parts;
}();

/// What CircuitSteps and DrivenSteps have in common.
struct PhysicalSteps {
  template <class Real>
  using Plant = plant::Plant<Real>;
  template <class Real>
  using Scratch = Step<Real>;

  static constexpr bool is_monotonic_when_steady = false;
  // A step is a long chain of divisions and roots, whose latency takes four vectors to hide.
  static constexpr std::size_t groups = 4;
  static constexpr std::size_t state_end = first_constant;
  static constexpr std::size_t constants_end = sizeof(Plant<double>) / sizeof(double);

  template <class Real>
  static Traits active_parts(const Plant<Real>& p) {
    Traits parts = 0;
    OptionalParts::for_each([&]<class Part>() {
      if (Part::is_active(constants_of<Part>(p), state_of<Part>(p))) parts |= trait_of<Part>;
    });
    return parts;
  }

  /// Lets each active part act that has something to do at that point of the step.
  template <class Point, class Real>
  static void run_parts(Point point, Plant<Real>& p, auto&& s, auto group) {
    OptionalParts::for_each([&]<class Part>() {
      if constexpr (ActsAt<Part, Point, Plant<Real>, Real>) {
        if (group.is(trait_of<Part>)) [[unlikely]]
          Part::act(point, constants_of<Part>(p), state_of<Part>(p), p, s);
      }
    });
  }

  template <class Real>
  static void warm_motor(Plant<Real>& p, Real gain_k) {
    p.motor_body.integrate(p.constants.thermal.motor, gain_k);
    p.derive_motor();
  }

  /// The end of a step: the pack gives as much of the current as it can.
  template <class Real>
  static void draw(Plant<Real>& p, const Step<Real>& s, auto group) {
    p.constants.circuit.draw(s.supply.allowed_a(s.current_a), s.supply, p.circuit, p.now);
    show_ocv(p);
    warm_pack(p, s, group);
  }

  template <class Real>
  static void show_ocv(Plant<Real>& p) {
    p.circuit_now.ocv_v = p.constants.circuit.ocv_v(p.circuit.surface_percent);
  }

  template <class Real>
  static void warm_pack(Plant<Real>& p, const Step<Real>& s, auto group) {
    const Circuit<Real>& circuit = p.constants.circuit;
    const Real heating_k_s = circuit.k_per_j * circuit.account(p.circuit, p.now);
    p.battery_body.integrate(p.constants.thermal.battery, p.battery_body.gain_k(heating_k_s));
    p.derive_battery();
    run_parts(AfterDraw{}, p, s, group);
  }
};

/// The ideal motor, or a test bench, on a circuit battery.
struct CircuitSteps : PhysicalSteps, IdealMotor {
  static constexpr std::size_t signals = offsetof(Plant<double>, drive_now) / sizeof(double);

  template <class Real>
  struct Held {
    Real motor_a;
  };

  template <class Real>
  static lanes::Plan prepare(Plant<Real>& p, Held<Real>& held, bool /*may_hold*/, PowMemo& memo) {
    const Traits traits = IdealMotor::prepare(p, memo) | active_parts(p);
    held.motor_a = p.now.current_a;
    return {traits, never};
  }

  template <class Real>
  static bool step(auto& run, PowMemo& memo) {
    run([&](Plant<Real>& p, Step<Real>& s, auto group) {
      drive(p, group, memo);
      s.current_a = group.is(steady) ? group.held.motor_a : p.now.current_a;
      warm_motor(p, p.motor_body.ideal_gain_k);
    });
    run([](Plant<Real>& p, Step<Real>& s, auto group) {
      s.supply = p.constants.circuit.supply(p.circuit, p.now.soc_percent);
      run_parts(BeforeDraw{}, p, s, group);
    });
    run([](Plant<Real>& p, Step<Real>& s, auto group) { draw(p, s, group); });
    return true;
  }
};

}  // namespace simrun::plant
