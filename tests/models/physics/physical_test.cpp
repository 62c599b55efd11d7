// The circuit battery, the drivetrain and their protection, against closed forms.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "engine/input/table.hpp"
#include "engine/input/text.hpp"
#include "engine/simulation/run.hpp"
#include "models/messages/telemetry.hpp"
#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

using std::ranges::max;
using std::ranges::min;

constexpr double g = 9.80665;

const std::string circuit = "battery.model = 'circuit'\n";
const std::string level_cell = "cell.ocv_v = [4, 4]\nbattery.initial_soc_percent = 50\n";

/// 100 kg on 40 V and 25 Ah, behind 30 mohm.
const std::string cart = circuit +
                         "battery.cells_in_series = 10\nbattery.cells_in_parallel = 10\n"
                         "drivetrain.mass_kg = 80\ndrivetrain.payload_kg = 20\n";
const std::string lossless = "drivetrain.rolling_resistance = 0\ndrivetrain.efficiency = 1\n";

Record bench(const std::string& toml, const std::string& rows) {
  return run(circuit + "profile = {file = 'i.csv', current = 'I'}\n" + toml,
             {{"i.csv", "time_s,I (A)\n" + rows}});
}

Record follow(const std::string& toml, const std::string& csv) {
  return run(cart + level_cell + "profile.file = 'v.csv'\n" + toml, {{"v.csv", csv}});
}

/// 100 rpm are 1 m/s.
Record drive(const std::string& toml, int rpm, double duration_s) {
  return run("duration_s = " + text(duration_s) + "\n" + cart + toml + hold(0, rpm, duration_s));
}

double pack_w(const Record& r) { return r["voltage_v"].back() * r["current_a"].back(); }

TEST_CASE("circuit: 2.5 Ah at 50 % ends at 40 % after 1 A for 900 s") {
  const Record r = bench("battery.initial_soc_percent = 50\ncell.ocv_v = [3, 4]", "0,1\n900,1\n");
  CHECK(r.ticks == 90'000);
  CHECK_NEAR(r.summary.at("final_soc_percent"), 40, 1e-8);
  CHECK_NEAR(r["voltage_v"].back(), 3.4 - 0.03, 1e-9);
  CHECK_NEAR(r.summary.at("energy_j"), (3.45 - 0.03) * 900, 0.01);
  CHECK_NEAR(r.summary.at("battery_loss_j"), 0.03 * 900, 1e-8);
}

TEST_CASE("circuit: RC pairs answer a step, in any pack") {
  for (const auto& [series, parallel] : {std::pair{1, 1}, {7, 1}, {1, 4}, {13, 3}}) {
    const Record r = bench(level_cell + "battery.cells_in_series = " + text(series) +
                               "\nbattery.cells_in_parallel = " + text(parallel) + R"(
        thermal.battery_cooling_per_s = 0
        cell.rc = [{resistance_ohm = 0.02, time_constant_s = 3},
                   {resistance_ohm = 0.01, time_constant_s = 20}])",
                           fmt::format("0,{0}\n30,{0}\n30,0\n60,0\n", 2 * parallel));
    const auto step_v = [](double t) {
      return t <= 0 ? 0 : 0.06 - 0.04 * std::expm1(-t / 3) - 0.02 * std::expm1(-t / 20);
    };
    for (const int row : {1, 100, 1000, 3000, 3001, 3300, 6000}) {
      const double t = row / 100.0;
      CHECK_NEAR(r["voltage_v"][row] / series, 4 - step_v(t) + step_v(t - 30), 1e-10);
    }
    CHECK_NEAR(r["soc_percent"].back(), 50 - 100 * 60 / 9000.0, 1e-9);
    CHECK_NEAR(r["battery_temp_c"].back() - 20,
               r.summary.at("battery_loss_j") / (45 * series * parallel), 1e-9);
  }
}

TEST_CASE("circuit: resistance follows Arrhenius and its curve") {
  for (const double temp_c : {-20.0, 0.0, 25.0, 45.0}) {
    const Record r = bench(level_cell + "environment.ambient_temp_c = " + text(temp_c) +
                               "\ncell.activation_k = 3000\ncell.resistance_factor = [3, 1]",
                           "0,1\n1,1\n");
    const double factor = std::exp(3000 * (1 / (temp_c + 273.15) - 1 / 298.15));
    CHECK_NEAR(4 - r["voltage_v"][1], 0.03 * 2 * factor, 1e-12);
  }
}

TEST_CASE("circuit: the surface runs ahead of the bulk") {
  const Record r = bench(
      "cell = {ocv_v = [3, 4], diffusion_percent_per_a = 2, diffusion_time_s = 10}", "0,3\n15,3\n");
  CHECK_NEAR(r["ocv_v"].back(), 4 - 0.005 + 0.06 * std::expm1(-1.5), 1e-10);
}

TEST_CASE("circuit: a bench is held to the limits of current and voltage") {
  const std::string rows = "0,100\n1,100\n1,-100\n2,-100\n";
  Record r = bench(level_cell + "cell.max_discharge_a = 7\ncell.max_charge_a = 2", rows);
  CHECK(max(r["current_a"]) == 7);
  CHECK(min(r["current_a"]) == -2);
  r = bench(level_cell, rows);
  CHECK_NEAR(min(r["voltage_v"]), 2.5, 1e-12);
  CHECK_NEAR(max(r["voltage_v"]), 4.2, 1e-12);
  CHECK(std::isnan(r.summary.at("battery_empty_s")));  // a sag under a peak is no cut-off
}

TEST_CASE("circuit: it is empty when a small current brings it to its lowest voltage") {
  // 2 V + 2 V soc - 1 A 0.03 ohm = 2.5 V at 26.5 %, which is 3.5 % of 9,000 C away.
  const std::string cell = "battery.initial_soc_percent = 30\ncell.ocv_v = [2, 4]\n";
  const std::string rows = "0,1\n400,1\n";
  const Record r = bench(cell + "battery.stop_when_empty = true", rows);
  CHECK_NEAR(r.summary.at("battery_empty_s"), 315, 0.011);
  CHECK(r["current_a"].back() == 0);
  CHECK(bench(cell, rows)["current_a"].back() > 0);
}

const std::filesystem::path shared_cells = SIMRUN_SOURCE_DIR "/../shared/data/cells";

TEST_CASE("circuit: published cycler logs drive a bench as they are" *
          doctest::skip(!std::filesystem::exists(shared_cells))) {
  for (const char* name :
       {"Cell782_0p1C_25degC.csv", "Cell786_0p5C_0degC.csv", "Cell786_0p5C_25degC.csv"}) {
    const std::string bytes = read_file(shared_cells / name);
    Warnings warnings;
    const Table table(bytes, name, warnings);
    const Numbers time_s = table.numbers(table.column("Prog Time"));
    const Numbers current_a = table.numbers(table.column("Current"));
    double charge_c = 0;
    for (std::size_t row = 1; row < time_s.size(); ++row) {
      charge_c += (current_a[row] + current_a[row - 1]) / 2 * (time_s[row] - time_s[row - 1]);
    }
    // Millions of ticks are too many to record.
    const Scenario scenario = scenario_of(circuit + level_cell + R"(cell.capacity_ah = 20
        profile = {file = 'log.csv', current = 'Current', current_scale = -1}
        expect = [{summary = 'final_soc_percent', min = 0}])",
                                          {{"log.csv", bytes}});
    CHECK_NEAR(run_to_end(simulator(), scenario).checks[0].value, 50 + charge_c / 720, 1e-3);
  }
}

TEST_CASE("heat: losses warm first-order bodies") {
  const Record cell = bench(level_cell, "0,10\n100,10\n");
  CHECK_NEAR(cell["battery_temp_c"].back(), 20 - 3 / (45 * 0.02) * std::expm1(-2), 1e-3);

  // The motor loses a quarter of what 0.5 m g takes at 1 m/s, which it reaches in a step.
  const Record r = drive(R"(drivetrain.rolling_resistance = 0.5
      drivetrain.efficiency = 0.8
      drivetrain.max_accel_mps2 = 1000
      environment.surface_friction = 100
      )",
                         100, 40);
  const double start_k = 0.25 * 50 / 2000 * std::exp(-2);
  CHECK_NEAR(r["motor_temp_c"].back(), 20 + start_k - 12.5 * g / 100 * std::expm1(-2), 1e-3);
}

TEST_CASE("drivetrain: steady power on a slope, either way") {
  for (const double grade : {0.08, 0.0, -0.2}) {
    for (const int way : {1, -1}) {
      const Record r =
          drive(level_cell + "drivetrain.drag_area_m2 = 0.5\ndrivetrain.auxiliary_w = 30\n" +
                    "environment.incline_percent = " + text(100 * grade) + "\n",
                500 * way, 10);
      const double angle = std::atan(grade * way);
      const double force_n = 100 * g * (0.015 * std::cos(angle) + std::sin(angle)) + 0.3 * 25;
      const double power_w = 30 + 5 * (force_n > 0 ? force_n / 0.85 : force_n * 0.85);
      CHECK_NEAR(r["wheel_force_n"].back(), force_n * way, 1e-8);
      CHECK_NEAR(pack_w(r), power_w, 1e-7);
      CHECK_NEAR(r["current_a"].back(), (40 - std::sqrt(1600 - 0.12 * power_w)) / 0.06, 1e-8);
      CHECK_NEAR(r.summary.at("slope_j"), 100 * g * std::sin(angle) * r["distance_m"].back(), 1e-6);
    }
  }
}

TEST_CASE("drivetrain: coast-down") {
  const Record r =
      run("duration_s = 80\ndrivetrain.max_brake_mps2 = 0\ndrivetrain.drag_area_m2 = 0.5\n" + cart +
          hold(0, 1000, 15));
  // dv/dt = -a - b v^2
  const double a = 0.015 * g;
  const double b = 0.003;
  const double phase = std::atan(10 * std::sqrt(b / a));
  for (const int t : {5, 20, 40}) {
    CHECK_NEAR(r["speed_mps"][1500 + 100 * t],
               std::sqrt(a / b) * std::tan(phase - std::sqrt(a * b) * t), 2e-3);
  }
  CHECK(r["speed_mps"].back() == 0);
  CHECK_NEAR(r["x_m"].back() - r["x_m"][1500], std::log1p(100 * b / a) / (2 * b), 0.05);
  CHECK_NEAR(r["energy_j"].back(), r["energy_j"][1500], 1e-4);
}

TEST_CASE("drivetrain: each limit holds it back") {
  const auto speed_mps = [](const std::string& limit) {
    return drive(level_cell + lossless + limit + "\n", 6000, 4)["speed_mps"].back();
  };
  const std::string eager = "drivetrain.max_accel_mps2 = 9\n";
  CHECK_NEAR(speed_mps("drivetrain.max_accel_mps2 = 0.7"), 2.8, 1e-10);
  CHECK_NEAR(speed_mps("environment.surface_friction = 0.05"), 0.2 * g, 1e-10);
  CHECK(speed_mps("environment = {surface_friction = 0.05, incline_percent = 6}") == 0);
  // m v^2 / 2 = P t, but for the first moments.
  for (const auto& [limit, power_w] : {std::pair{"drivetrain.max_power_w = 800", 800.0},
                                       {"cell.max_discharge_a = 2", 20 * 39.4},
                                       {"cell.min_voltage_v = 3.91", 30 * 39.1}}) {
    CHECK(speed_mps(eager + limit) == doctest::Approx(std::sqrt(0.08 * power_w)).epsilon(0.015));
  }
}

TEST_CASE("drivetrain: brakes and grip set the stopping distance, and it is Stopping meanwhile") {
  for (const auto& [friction, braking_mps2] : {std::pair{1.0, 2.0}, {0.1, 0.1 * g}}) {
    const Record r =
        run(fmt::format("duration_s = 12\nenvironment.surface_friction = {}\n{}{}", friction, cart,
                        lossless) +
            hold(0, 400, 5) + event(4, "StateRequest", "every_s = 2.5\nuntil_s = 11.5"));
    CHECK_NEAR(r["x_m"].back() - r["x_m"][500], 8 / braking_mps2, 1e-3);
    const auto states = r.all<StateData>();
    CHECK(states[0].state == SystemState::Executing);
    CHECK(states[1].state == SystemState::Stopping);
    CHECK(states[3].state == SystemState::Ready);
  }
}

TEST_CASE("drivetrain: what cannot be regenerated goes to the brakes") {
  const std::string downhill = lossless + "environment.incline_percent = -75\n";
  const double wheel_w = 100 * g * 0.6;
  for (const auto& [limit, power_w] : {std::pair{"", wheel_w},
                                       {"drivetrain.regen_fraction = 0.25\n", wheel_w / 4},
                                       {"drivetrain.max_regen_w = 90\n", 90.0},
                                       {"cell.max_charge_a = 1\n", 10 * 40.3},
                                       {"cell.max_voltage_v = 4.015\n", 5 * 40.15}}) {
    CHECK_NEAR(pack_w(drive(level_cell + downhill + limit, 100, 3)), -power_w, 1e-6);
  }
  const Record full = drive(downhill + "cell.ocv_v = [3, 4]\n", 100, 10);
  CHECK(min(full["soc_percent"]) == 100);
  CHECK(max(full["soc_percent"]) == 100);
  CHECK_NEAR(full.summary.at("brakes_j"), wheel_w * 9.5 - 50, 1e-6);
}

TEST_CASE("drivetrain: an empty pack stops it for good, and gives the range") {
  const std::string small = R"(cell = {ocv_v = [4, 4], capacity_ah = 0.001, resistance_ohm = 0}
      drivetrain.efficiency = 1
      )";
  const Record r = run("duration_s = 120\n" + cart + small + hold(0, 100, 110) + hold(115, 99, 5));
  const double range_m = 1440 / (1.5 * g);
  CHECK_NEAR(r.summary.at("battery_empty_s"), range_m - 50 / (1.5 * g) + 0.5, 0.03);
  CHECK(min(r["soc_percent"]) >= 0);
  CHECK(r["distance_m"].back() == r["distance_m"][10'000]);
  CHECK(has(r.log, "refused command"));

  const Record half = run("duration_s = 50\n" + cart + small + hold(0, 100, 48));
  CHECK_NEAR(half.summary.at("range_km"), range_m / 1000, 1e-6);
  CHECK_NEAR(half.summary.at("wh_per_km"), 1.5 * g / 3.6, 1e-5);

  const Record flat = drive("battery.initial_soc_percent = 0\n", 100, 1);
  CHECK(flat.summary.at("battery_empty_s") == 0);
  CHECK(flat.summary.at("distance_m") == 0);
}

TEST_CASE("drivetrain: the cut-off comes at its C rate, not after a crawl") {
  const Record r = run("duration_s = 100\n" + cart + R"(cell.capacity_ah = 0.01
      cell.ocv_v = [2, 4]
      cell.resistance_ohm = 1
      cell.cutoff_c_rate = 20
      drivetrain.rolling_resistance = 0.1
      stop = [{when = 'battery_empty_s'}]
      )" + hold(0, 100, 100));
  CHECK_NEAR(r["current_a"].back(), 2, 0.05);
  CHECK_NEAR(r["voltage_v"].back(), 25, 0.1);
}

TEST_CASE("drivetrain: absurd demands are limited") {
  for (const char* absurd :
       {"drivetrain.auxiliary_w = 1e12", "cell.resistance_ohm = 1e6", "cell.resistance_ohm = 0",
        "cell.min_voltage_v = 0\ndrivetrain.auxiliary_w = 1e9", "cell.capacity_ah = 1e-9",
        "drivetrain.efficiency = 1e-9", "drivetrain.drag_area_m2 = 1e9",
        "environment.incline_percent = 1e9", "environment.incline_percent = -1e9",
        "environment.surface_friction = 0", "cell.max_discharge_a = 0",
        "cell.activation_k = 20000\nenvironment.ambient_temp_c = -273",
        "cell.heat_capacity_j_k = 1e-9", "cell.diffusion_percent_per_a = 1e6"}) {
    CAPTURE(absurd);
    const Record r =
        drive("drivetrain.max_accel_mps2 = 1e6\n" + (absurd + std::string("\n")), 6000, 5);
    CHECK(r.failure == "");
    CHECK(min(r["soc_percent"]) >= 0);
    CHECK(max(r["soc_percent"]) <= 100);
    CHECK(min(r["voltage_v"]) > 0);
  }
}

TEST_CASE("profile: grade as a fraction or in percent, or from a region") {
  const Record fraction = follow("", "time_s,mps,grade\n0,0,0.05\n10,2,0.05\n");
  const Record percent = follow("", "time_s,mps,grade (%)\n0,0,5\n10,2,5\n");
  const Record region = follow(event(0, "EnvironmentData", "region_id = 1\nincline_percent = 5"),
                               "time_s,mps\n0,0\n10,2\n");
  for (const Record* r : {&fraction, &percent, &region}) {
    CHECK_NEAR(r->summary.at("slope_j"), 100 * g * std::sin(std::atan(0.05)) * 10, 1e-6);
    CHECK(r->summary.at("profile_missed_s") == 0);
    CHECK(!has(r->log, "Warn"));
  }
}

TEST_CASE("profile: it says when it was not followed") {
  const std::string csv = "time_s,mps\n0,0\n2,4\n10,4\n";
  Record r = follow("", csv);  // 1 m/s^2 is over 0.1 m/s behind from 0.1 to 3.9 s
  CHECK(has(r.log, "cannot follow its profile"));
  CHECK_NEAR(r.summary.at("profile_missed_s"), 3.8, 0.021);
  CHECK_NEAR(r.summary.at("max_speed_error_mps"), 2, 1e-9);

  const std::string brisk = "drivetrain.max_accel_mps2 = 3\n";
  r = follow(brisk + "motor.max_rpm = 300", csv);
  CHECK_NEAR(r.summary.at("profile_missed_s"), 8.45, 0.021);

  r = follow(brisk + "duration_s = 20\ncell.capacity_ah = 0.0016", csv);
  REQUIRE(r.summary.at("battery_empty_s") < 9);
  CHECK_NEAR(r.summary.at("profile_missed_s"), 10 - r.summary.at("battery_empty_s"), 0.021);
}

const std::string hot_climb = level_cell + R"(environment.incline_percent = 20
    drivetrain.max_power_w = 500
    drivetrain.motor_heat_capacity_j_k = 20
    protection.motor_derate_c = 40
    protection.motor_fault_c = 60
    )";

TEST_CASE("protection: derating settles where losses meet cooling") {
  // T - 20 = loss share / (20 J/K 0.05 /s), and share = 1 - 0.04 (T - 40).
  const double loss_w = 500 * (1 / 0.85 - 1);
  const double share = 1.8 / (1 + 0.04 * loss_w);
  const Record r = drive(hot_climb, 1000, 100);
  // The limit leaves room for a step's acceleration, which is 0.4 % of this speed.
  CHECK_NEAR(r["power_limit_percent"].back(), 100 * share, 0.2);
  CHECK_NEAR(r["wheel_force_n"].back() * r["speed_mps"].back(), 500 * share, 1);
  const auto row = std::lround(r.summary.at("derating_from_s") * 100);
  CHECK(r["motor_temp_c"][row - 1] <= 40);
  CHECK(r["motor_temp_c"][row] > 40);
  CHECK(std::isnan(r.summary.at("overheated_s")));
}

TEST_CASE("protection: a fault stops the vehicle, and clears once it has cooled") {
  const Record r = run("duration_s = 50\nprotection.least_power_percent = 100\n" + cart +
                       hot_climb + hold(0, 1000, 50) + hold(20, 100, 30, 2) + hold(45, 50, 5, 3) +
                       event(20, "StateRequest", "every_s = 24"));
  const auto row = std::lround(r.summary.at("overheated_s") * 100);
  CHECK(r["motor_temp_c"][row - 1] <= 60);
  CHECK(r["motor_temp_c"][row] > 60);
  CHECK(r["speed_mps"][4500] == 0);
  CHECK(has(r.log, "refused command 2"));
  CHECK(r.all<StateData>()[0].state == SystemState::Fault);
  CHECK(r.all<StateData>()[1].state == SystemState::Ready);
  CHECK_NEAR(r["speed_mps"].back(), 0.5, 1e-12);
}

TEST_CASE("protection: a hot pack derates and faults too") {
  CHECK_NEAR(drive("environment.ambient_temp_c = 55\n", 0, 1)["power_limit_percent"][0], 60, 1e-9);
  const Record r = drive("environment.ambient_temp_c = 61\n", 100, 1);
  CHECK(r.summary.at("overheated_s") == 0);
  CHECK(r.summary.at("distance_m") == 0);
}

TEST_CASE("physical models: contradictions are refused by name") {
  for (const auto& [toml, message] :
       {std::pair<std::string, const char*>{"drivetrain.mass_kg = 1", "circuit"},
        {"profile = {file = 'i.csv', current = 'I'}", "circuit"},
        {circuit + "cell.ocv_v = [4, 3]", "cell.ocv_v[1]"},
        {circuit + "cell.soc_percent = [0, 100]", "cell.soc_percent"},
        {circuit + "cell.min_voltage_v = 5", "cell.min_voltage_v"},
        {cart + "protection.motor_derate_c = 200", "protection.motor_derate_c"}}) {
    const std::string refused =
        refusal("duration_s = 1\n" + toml, {{"i.csv", "time_s,I\n0,0\n1,1\n"}});
    CAPTURE(refused);
    CHECK(has(refused, message));
  }
}

}  // namespace
}  // namespace simrun::test
