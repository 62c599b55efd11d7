// In a run, the cell's model wakes so often that a held drive seldom reaches the edge of its range.
// Here the kernel runs with no model at all, so it has to notice each edge by itself.
#include "models/physics/steady_drive.hpp"

#include <doctest/doctest.h>

#include "engine/kernel/lanes.hpp"
#include "engine/simulation/run.hpp"
#include "models/physics/kernels.hpp"
#include "tests/support/dice.hpp"
#include "tests/support/sanitized.hpp"

namespace simrun::test {
namespace {

using Plant = plant::Plant<double>;

const std::string cruiser = R"(duration_s = 9
    battery = {model = 'circuit', cells_in_series = 10, initial_soc_percent = <40.0:100>}
    vehicle.mps_per_rpm = 0.001
    environment.incline_percent = <-25.0:5>
    [cell]
    capacity_ah = <0.01:0.2>
    resistance_ohm = <0.0:0.05>
    rc = [{resistance_ohm = <0.0:0.4>, time_constant_s = <2.0:20>}]
    max_voltage_v = <4.2:5.2>
    max_discharge_a = <2.0:10>
    max_charge_a = <1.0:6>
    heat_capacity_j_k = <0.1:8>
    [drivetrain]
    mass_kg = <30.0:90>
    max_accel_mps2 = 3
    max_power_w = <100.0:400>
    auxiliary_w = <0.0:80>
    motor_heat_capacity_j_k = <1.0:40>
    [protection]
    motor_derate_c = <21.0:60>
    battery_derate_c = <21.0:40>
    [[event]]
    send = 'Drive'
    speed_mps = <0.5:2.5>
    )";

std::span<double> values_of(Plant& plant) {
  return {reinterpret_cast<double*>(&plant), sizeof plant / sizeof(double)};
}

TEST_CASE("steady drive: the kernel alone leaves its range at the right step") {
  constexpr Tick ticks = 4000;
  const int seeds = is_sanitized ? 60 : 600;
  const Equations& equations = plant::driven_equations();
  std::vector<double> rows(equations.signals * row_stride);
  PowMemo memo;
  int held = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    const Scenario scenario = scenario_of(Dice(seed).fill(cruiser));
    Run run(simulator(), scenario, {}, Rows::Skip);
    run.advance(200);
    Plant start = *static_cast<const Plant*>(run.state().models.shared());
    if (seed % 3 == 0) {  // Only the pack warms, so that its temperature is the first to limit.
      start.constants.traction.motor_k_per_j = 0;
      start.constants.circuit.k_per_j *= 5;
    }
    if (seed % 10 == 0) start.constants.traction.grip_n = 1;  // It meets ice, and slows down.

    Plant in_full = start;
    Job<Band> recorded{&in_full, {}, {}, &memo, rows.data()};
    REQUIRE(equations.recording.advance(recorded, ticks) == ticks);

    Plant alone = start;
    Job<Band> unrecorded{&alone, {}, {}, &memo};
    REQUIRE(equations.scalar.advance(unrecorded, ticks) == ticks);

    Plant in_lane = start;
    Lanes lanes(equations, widest_target(), memo);
    lanes.enter(0, values_of(start), {}, {});
    REQUIRE(lanes.advance(ticks) == ticks);
    lanes.store(0, values_of(in_lane));

    for (std::size_t value = 0; value < equations.state_end; ++value) {
      CAPTURE(value);
      REQUIRE(same(values_of(alone)[value], values_of(in_full)[value]));
      REQUIRE(same(values_of(in_lane)[value], values_of(in_full)[value]));
    }
    held += plant::SteadyDrive<double>{}.try_to_hold(start, 1) ? 1 : 0;
  }
  CHECK(held > seeds / 3);
}

}  // namespace
}  // namespace simrun::test
