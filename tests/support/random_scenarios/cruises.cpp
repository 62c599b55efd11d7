// Vehicles that stand or hold a speed while their limits close in on them. The kernel repeats the
// drive of such a vehicle, and has to notice the very step at which it no longer may.
#include "tests/support/dice.hpp"
#include "tests/support/random_scenarios/generator.hpp"

namespace simrun::test {
namespace {

const std::string cruising_vehicle = R"(duration_s = 40
    battery.model = 'circuit'
    battery.cells_in_series = <6:14>
    cell.capacity_ah = <0.02:0.3>
    cell.resistance_ohm = <0.0:0.08>
    cell.rc = [{resistance_ohm = <0.0:0.1>, time_constant_s = <0.5:20>}]
    cell.diffusion_percent_per_a = <0.0:2>
    cell.max_discharge_a = <3.0:20>
    cell.max_charge_a = <0.0:6>
    cell.heat_capacity_j_k = <0.3:5>
    vehicle.mps_per_rpm = 0.001
    drivetrain.mass_kg = <30.0:90>
    drivetrain.rolling_resistance = <0.01:0.05>
    drivetrain.max_accel_mps2 = <1.0:3>
    drivetrain.max_power_w = <100.0:400>
    drivetrain.max_regen_w = <0.0:200>
    drivetrain.auxiliary_w = <0.0:120>
    drivetrain.motor_heat_capacity_j_k = <3.0:40>
    protection.motor_derate_c = <21.0:40>
    protection.battery_derate_c = <21.0:40>
    protection.least_power_percent = <0.0:50>
    )";

// Each is added to a third of the scenarios.
const char* const cruise_keys[] = {
    "drivetrain.road_load_b_n_per_mps = <0.0:5>\n",
    "drivetrain.copper_loss_w_per_n2 = <0.0:0.001>\n",
    "environment.incline_percent = <-20.0:10>\n",
    "battery.initial_soc_percent = <90.0:100>\n",
};

const char* const cruise_tables[] = {
    "[[expect]]\nsignal = 'x_m'\nfrom_s = <0.0:20>\nmax = 10\n",
    "[[expect]]\nsignal = 'power_limit_percent'\nat_s = <0.0:39>\nmin = 50\n",
    "[[expect]]\nsignal = 'current_a'\nfrom_s = <0.0:20>\nuntil_s = <21.0:39>\nmax = 5\n",
    "[[event]]\nat_s = <0.0:39>\nsend = 'ExtraLoad'\npower_w = <0.0:200>\n",
    "[[event]]\nat_s = <0.0:39>\nsend = 'EnvironmentData'\nambient_temp_c = <0.0:50>\n",
    "[[event]]\nat_s = <2.0:39>\nsend = 'EnvironmentData'\nsurface_friction = <0.01:0.08>\n",
    "[charger]\ncurrent_a = <1.0:9>\n[[event]]\nat_s = <0.0:39>\nsend = 'StartCharging'\n",
};

const char* const cruise_commands[] = {
    "",
    "[[event]]\nsend = 'Drive'\nspeed_mps = <-1.0:3>\n",
    "[[event]]\nsend = 'Drive'\nspeed_mps = <1.0:3>\n",
    "[[event]]\nsend = 'Drive'\nspeed_mps = <1.0:3>\nyaw_rate_rad_s = <-0.3:0.3>\n",
    "[[event]]\nsend = 'Drive'\nspeed_mps = <1.0:3>\n"
    "[[event]]\nat_s = <5.0:20>\nsend = 'Drive'\nspeed_mps = 0\n",
    "[autopilot]\nspeed_mps = <1.0:3>\n[[event]]\nsend = 'AutoDriveCommand'\n"
    "route = [{target_pos = [<10.0:30>, 0]}, {target_pos = [<0.0:30>, <10.0:30>]}]\n",
};

}  // namespace

RandomScenario generate_cruise(std::uint64_t seed) {
  Dice dice(seed);
  std::string pattern = cruising_vehicle;
  for (const char* key : cruise_keys) pattern += dice.one_in(3) ? key : "";
  pattern += cruise_commands[seed % std::size(cruise_commands)];
  for (const char* table : cruise_tables) pattern += dice.one_in(3) ? table : "";
  // These are enough cases for several groups of lanes, of which only some may be steady.
  pattern += "[sweep.vary]\n'drivetrain.payload_kg' = { from = 0, to = <1.0:60>, count = 10 }\n";
  return {dice.fill(pattern)};
}

}  // namespace simrun::test
