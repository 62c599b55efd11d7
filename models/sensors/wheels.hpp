// Reports the speed and the encoder of the left and the right wheel.
#pragma once

#include "models/messages/health.hpp"
#include "models/physics/odometer.hpp"

namespace simrun {

struct WheelParams {
  double rate_hz = 10;
  double track_width_m = 0.5;
  double radius_m = 0.1;
  std::uint32_t ticks_per_turn = 1024;

  static constexpr TableInfo info{.name = "wheels",
                                  .meaning = "The wheels, and WheelState reports on them.",
                                  .is_optional = true,
                                  .only_reports = true};
  static constexpr auto fields() {
    using Self = WheelParams;
    return std::array{
        SIMRUN_FIELD(rate_hz, "Hz", "Of WheelState; 0 for none").between(0, ticks_per_s),
        SIMRUN_FIELD(track_width_m, "m", "Between left and right").positive(100).initial(),
        SIMRUN_FIELD(radius_m, "m", "Of a wheel").between(0.001, 100).initial(),
        SIMRUN_FIELD(ticks_per_turn, "", "Of a wheel's encoder").at_least(1).initial()};
  }
};

/// One side of the vehicle, over the ground.
struct SideMotion {
  double speed_mps;
  double rolled_m;
};

/// Returns the motion of the left side, then of the right.
std::array<SideMotion, 2> side_motions(const Odometer& odometer, const Vehicle& vehicle,
                                       const Scenario& scenario);

class Wheels : public Model<Wheels> {
 public:
  static constexpr std::string_view name = "wheels";
  using Tables = List<WheelParams>;
  using Publishes = List<WheelState>;
  static constexpr bool only_publishes = true;

  static bool used(const Scenario& scenario) { return scenario.gives<WheelParams>(); }
  void start(Port& port) const { await_report(port); }
  void react_to_change(Port& port) const { await_report(port); }
  void wake(Port& port);

 private:
  void await_report(Port& port) const;
  void report(Port& port);

  Odometer odometer_;
  std::uint64_t reports_ = 0;
};

}  // namespace simrun
