#include "models/sensors/wheels.hpp"

#include "engine/core/cadence.hpp"
#include "models/physics/kinematics.hpp"

namespace simrun {

std::array<SideMotion, 2> side_motions(const Odometer& odometer, const Vehicle& vehicle,
                                       const Scenario& scenario) {
  const Signals<double>& now = vehicle.plant.now;
  const double turned_rad = now.heading_rad - scenario.params<VehicleParams>().heading_rad;
  const auto side = [&](double right_m) {
    return SideMotion{now.speed_mps + right_m * yaw_rate_rad_s(vehicle),
                      odometer.rolled_m(vehicle) + right_m * turned_rad};
  };
  const double half_m = scenario.params<WheelParams>().track_width_m / 2;
  return {side(-half_m), side(half_m)};
}

void Wheels::await_report(Port& port) const {
  port.wake_at(Cadence{port.params<WheelParams>().rate_hz}.next_after(port.tick()));
  odometer_.watch(port);
}

void Wheels::wake(Port& port) {
  odometer_.update(port.vehicle);
  if (Cadence{port.params<WheelParams>().rate_hz}.is_due(port.tick())) report(port);
  await_report(port);
}

void Wheels::report(Port& port) {
  constexpr double most_ticks = 9e18;  // This many encoder ticks still fit the counter.
  const auto& params = port.params<WheelParams>();
  const double turn_m = 2 * math::pi * params.radius_m;
  const auto sides = side_motions(odometer_, port.vehicle, port.scenario());
  WheelState state{{larcs::Time::of(port.tick()), "base_link", reports_++}};
  for (std::size_t side = 0; side < sides.size(); ++side) {
    const double ticks = sides[side].rolled_m / turn_m * params.ticks_per_turn;
    state.rpm[side] = sides[side].speed_mps / turn_m * 60;
    state.encoder_ticks[side] = std::llround(std::clamp(ticks, -most_ticks, most_ticks));
  }
  port.publish(state);
}

}  // namespace simrun
