// What must hold for any vehicle with mass, and for stop conditions. All draws are seeded.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "engine/simulation/run.hpp"
#include "engine/sweep/worker.hpp"
#include "models/messages/route.hpp"
#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

using std::ranges::max;
using std::ranges::min;

const std::string random_pack = R"(battery.model = 'circuit'
    battery.cells_in_series = <3:14>
    battery.cells_in_parallel = <1:6>
    cell.capacity_ah = <0.002:0.1>
    cell.resistance_ohm = <0.0:0.1>
    cell.activation_k = <0:4000>
    cell.rc = [{resistance_ohm = <0.0:0.05>, time_constant_s = <0.005:20>}]
    cell.diffusion_percent_per_a = <0.0:2>
    cell.max_discharge_a = <1.0:30>
    cell.max_charge_a = <0.0:9>
    )";

const std::string random_drivetrain = R"(drivetrain.mass_kg = <5.0:300>
    drivetrain.rolling_resistance = <0.0:0.1>
    drivetrain.drag_area_m2 = <0.0:1>
    drivetrain.max_accel_mps2 = <0.2:5>
    drivetrain.max_brake_mps2 = <0.2:5>
    drivetrain.max_power_w = <20.0:3000>
    drivetrain.max_regen_w = <0.0:1000>
    drivetrain.regen_fraction = <0.0:1>
    drivetrain.efficiency = <0.5:1>
    drivetrain.auxiliary_w = <0.0:30>
    drivetrain.motor_heat_capacity_j_k = <2.0:100>
    environment.incline_percent = <-25.0:15>
    environment.surface_friction = <0.05:1>
    )";

TEST_CASE("physical: the energy balance closes and the pack stays in bounds") {
  int emptied = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    std::string toml = dice.fill(random_pack + random_drivetrain);
    if (seed % 3 != 0) toml += dice.fill("battery.initial_soc_percent = <0.0:100>\n");
    const Files files = random_cycles(dice);
    toml += random_scenario(dice, static_cast<Drive>(seed % 4));
    CAPTURE(toml);
    const Record r = run(toml, files);
    REQUIRE(r.failure == "");
    double pack_j = 0;
    for (std::size_t row = 1; row < r["current_a"].size(); ++row) {
      pack_j += r["voltage_v"][row] * r["current_a"][row] / 100;
    }
    double spent_j = r.summary.at("slope_j");
    double size_j = std::abs(spent_j);
    for (const char* key :
         {"rolling_j", "air_j", "kinetic_j", "brakes_j", "drive_loss_j", "auxiliary_j"}) {
      CHECK(r.summary.at(key) >= 0);
      spent_j += r.summary.at(key);
      size_j += r.summary.at(key);
    }
    CHECK_NEAR(pack_j, spent_j, 1e-4 * size_j);
    CHECK_NEAR(r.summary.at("balance_error_percent"), 0, 0.01);
    CHECK(min(r["soc_percent"]) >= 0);
    CHECK(max(r["soc_percent"]) <= 100);
    emptied += std::isnan(r.summary.at("battery_empty_s")) ? 0 : 1;
  }
  CHECK(emptied > 10);
}

using Points = std::vector<std::array<float, 2>>;

/// Long legs, short ones, repeated points, or a dense winding track.
Points random_nodes(Dice& dice, int kind) {
  const bool is_dense = kind == 3;
  const double longest_m = std::array{60.0, 1.0, 8.0, dice.real(0.05, 2)}[kind];
  Points nodes;
  double x = 0;
  double y = 0;
  double heading = 0;
  for (int count = is_dense ? 300 : dice.whole(1, 8); count > 0; --count) {
    heading += dice.real(-1, 1) * (is_dense ? 0.05 * longest_m : 3.2);
    const double leg_m = kind == 2 && dice.one_in(2) ? 0 : dice.real(0, longest_m);
    x += leg_m * std::cos(heading);
    y += leg_m * std::sin(heading);
    nodes.push_back({static_cast<float>(x), static_cast<float>(y)});
  }
  return nodes;
}

TEST_CASE("physical: any route ends standing at its last node, within the limits") {
  for (int seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    const Points nodes = random_nodes(dice, seed % 4);
    const double reach_m = dice.real(0.05, 0.6);
    const double radius_m = dice.one_in(2) ? 0 : dice.real(0.2, 5);
    const double friction = dice.one_in(3) ? dice.real(0.08, 0.2) : 0.9;
    const double accel_mps2 = dice.real(0.3, 3);
    const double brake_mps2 = dice.real(0.3, 5);
    std::string toml =
        dice.fill(R"(battery = {model = 'circuit', cells_in_series = 100, cells_in_parallel = 50}
        autopilot.cruise_rpm = <150:3000>
        vehicle.max_yaw_rate_rad_s = <0.4:3>
        vehicle.heading_rad = <-3.0:3>
        environment.incline_percent = <-5.0:5>
        drivetrain.mass_kg = <10.0:900>
        )");
    toml += "autopilot.arrival_radius_m = " + text(reach_m) +
            "\nvehicle.min_turn_radius_m = " + text(radius_m) +
            "\nenvironment.surface_friction = " + text(friction) +
            "\ndrivetrain.max_accel_mps2 = " + text(accel_mps2) +
            "\ndrivetrain.max_brake_mps2 = " + text(brake_mps2) + "\n";
    CAPTURE(seed);
    std::string route;
    for (const auto& [x, y] : nodes) route += "{target_pos = [" + text(x) + ", " + text(y) + "]},";
    toml += event(0, "AutoDriveCommand", "route = [" + route + "]");
    const Outcome trial = run_to_end(
        simulator(), scenario_of("duration_s = 900\nstop = [{when = 'route_time_s'}]\n" + toml));
    CHECK(trial.ticks < 90'000);
    const Record r = run("duration_s = " + text(to_seconds(trial.ticks) + 10) + "\n" + toml);
    CAPTURE(r.log);

    const Numbers& speed = r["speed_mps"];
    const Numbers& heading = r["heading_rad"];
    const auto miss_m = [&](std::size_t node, std::size_t row) {
      return std::hypot(r["x_m"][row] - nodes[node][0], r["y_m"][row] - nodes[node][1]);
    };
    const auto legs = r.all<RouteLeg>();
    std::size_t reached = 0;
    for (const auto& leg : legs) {
      const double step_m = std::abs(speed[leg.tick]) / 100;
      if (leg.node == reached && miss_m(reached, leg.tick) <= reach_m + step_m) ++reached;
    }
    CHECK(reached == nodes.size());
    CHECK(speed.back() == 0);
    CHECK(miss_m(nodes.size() - 1, speed.size() - 1) <= reach_m);

    double most_mps2 = 0;
    double least_mps2 = 0;
    double sideways_mps2 = 0;
    for (auto row = static_cast<std::size_t>(legs.back().tick); row > 0; --row) {
      const double change_mps2 = (std::abs(speed[row]) - std::abs(speed[row - 1])) * 100;
      most_mps2 = std::max(most_mps2, change_mps2);
      least_mps2 = std::min(least_mps2, change_mps2);
      sideways_mps2 =
          std::max(sideways_mps2, std::abs(speed[row] * (heading[row] - heading[row - 1])) * 100);
    }
    CHECK(most_mps2 <= accel_mps2 + 1e-9);
    CHECK(-least_mps2 <= std::max(brake_mps2, 0.64) + 1e-9);  // slope and rolling need no brakes
    CHECK(sideways_mps2 <= std::min(2.0, friction * 9.81));
  }
}

TEST_CASE("stop: the run ends in the first row that meets a condition") {
  for (int seed = 0; seed < 150; ++seed) {
    Dice dice(seed);
    const bool has_mass = seed % 2 == 0;
    std::string toml = has_mass ? dice.fill(random_pack + random_drivetrain) : "";
    const Files files = random_cycles(dice);
    toml += random_scenario(dice, static_cast<Drive>(dice.whole(0, 3)));
    const Record whole = run(toml, files);
    const std::string signal(simulator().schema.signals[dice.whole(1, has_mass ? 18 : 13)].name);
    const Numbers& values = whole[signal.c_str()];
    const double limit = values[dice.whole(0, static_cast<int>(whole.ticks))];
    const bool rises = limit > values[0];
    toml += "[[stop]]\nsignal = '" + signal + (rises ? "'\nat_least = " : "'\nat_most = ");
    CAPTURE(toml);
    const Record r = run(toml + text(limit), files);
    const auto first =
        std::ranges::find_if(values, [&](double v) { return rises ? v >= limit : v <= limit; });
    CHECK(r.ticks == first - values.begin());
    CHECK(std::ranges::equal(r[signal.c_str()], Numbers(values.begin(), first + 1)));
  }
}

TEST_CASE("stop: when something has happened, at tick 0, or never") {
  const std::string idle = "duration_s = 60\n";
  const std::string stop = "stop = [{signal = 'x_m', at_least = 1}, {when = 'battery_empty_s'}]\n";
  CHECK(run(idle + stop).ticks == std::lround(run(idle).summary.at("battery_empty_s") * 100));
  CHECK(run(idle + stop + "battery.initial_soc_percent = 0").ticks == 0);
  CHECK(run(idle + stop + "vehicle.x_m = 1").ticks == 0);
  CHECK(run(idle + stop + "battery.idle_current_a = 0").ticks == 6000);
}

TEST_CASE("stop: conditions that make no sense are refused") {
  for (const char* stop : {"", "signal = 'x_m'", "signal = 'x'\nat_most = 1", "when = 'empty'",
                           "when = 'distance_m'", "when = 'overheated_s'",
                           "signal = 'ocv_v'\nat_most = 1", "when = 'route_time_s'\nat_most = 1"}) {
    CAPTURE(stop);
    CHECK(has(refusal(std::string("duration_s = 1\n[[stop]]\n") + stop), "stop[0]"));
  }
  CHECK(has(refusal("duration_s = 1\nbattery.model = 'circuit'\ndrivetrain.mass_kg = 1\n"
                    "stop = [{when = 'profile_missed_s'}]"),
            "stop[0].when"));
}

/// How many summary values of a sweep differ from those of single runs, over all targets.
int differences_from_single_runs(const std::string& toml, const Files& files) {
  const SweepPlan plan(simulator(), draft_of(toml, files));
  const BlockLayout layout(plan);
  REQUIRE(layout.blocks() == 1);
  int differences = 0;
  for (int target = 0; target <= static_cast<int>(widest_target()); ++target) {
    Block block(layout, 0);
    SweepWorker(plan, layout, static_cast<Target>(target)).run(block, std::atomic{false});
    CHECK(block.failures.empty());
    for (std::size_t index = 0; index < plan.cases(); ++index) {
      const Outcome single = run_to_end(simulator(), plan.compile_case(index));
      for (std::size_t key = 0; key < layout.summary_keys.size(); ++key) {
        const double wanted = single.summary[layout.summary_keys[key]];
        differences += same(block.cell(layout.summary(key), index), wanted) ? 0 : 1;
      }
    }
  }
  return differences;
}

TEST_CASE("physical: each case of a sweep equals its single run") {
  for (int seed = 0; seed < 24; ++seed) {
    Dice dice(seed);
    const bool has_mass = seed % 3 != 0;
    std::string toml = dice.fill(has_mass ? random_pack + random_drivetrain : random_pack);
    const Files files = random_cycles(dice);
    toml += random_scenario(dice, static_cast<Drive>(seed % 4));
    if (dice.one_in(2)) toml += "[[stop]]\nwhen = 'battery_empty_s'\n";
    toml += dice.fill(R"([[stop]]
        signal = 'distance_m'
        at_least = <1.0:40>
        [sweep.vary]
        'battery.initial_soc_percent' = [0, <1.0:30>, 100]
        'battery.cells_in_parallel' = [1, <2:9>]
        'environment.ambient_temp_c' = [<-20.0:20>, <45.0:62>]
        )");
    toml += has_mass ? "'drivetrain.payload_kg' = [0, 20, 90]"
                     : "'battery.model' = ['power_law', 'circuit']";
    CAPTURE(toml);
    CHECK(differences_from_single_runs(toml, files) == 0);
  }
}

}  // namespace
}  // namespace simrun::test
