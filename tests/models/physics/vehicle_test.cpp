// Motor, kinematics, battery, thermal and profile, against known answers and closed forms.
#include <doctest/doctest.h>

#include <cmath>

#include "models/messages/motor.hpp"
#include "models/messages/telemetry.hpp"
#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

std::string sequence(const std::string& steps, double at_s = 0) {
  return event(at_s, "MotorSequence", "steps = [" + steps + "]");
}

Record run_profile(const std::string& csv, const std::string& more = "") {
  return run("profile.file = 'c.csv'\n" + more, {{"c.csv", csv}});
}

TEST_CASE("vehicle: the ramp gives its known answers") {
  std::string steps;
  for (const int rpm : {40, 80, 120, 160, -60}) {
    steps += "{speed_rpm = " + text(rpm) + ", duration_s = 1},";
  }
  const Record r = run("duration_s = 6\n" + sequence(steps));
  const std::array names{"x_m",      "voltage_v",    "current_a",
                         "energy_j", "motor_temp_c", "battery_temp_c"};
  const double known[][7] = {
      {0, 0, 12.6, 0.1, 0, 20, 20},
      {100, 0.4, 12.515921628, 0.168156745, 2.111635122, 20.195129879, 20.079213149},
      {400, 4.0, 11.751810064, 0.726332326, 20.652722361, 21.858408745, 20.776599396},
      {600, 3.4, 11.586613477, 0.1, 24.507992569, 21.959932161, 20.862612216}};
  for (const auto& row : known) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      CHECK_NEAR(r[names[i]].at(static_cast<std::size_t>(row[0])), row[i + 1], 1e-9);
    }
  }
  CHECK(r["x_m"].size() == 601);
  CHECK_NEAR(r.summary.at("distance_m"), 4.6, 1e-12);
  CHECK(std::isnan(r.summary.at("battery_empty_s")));
  CHECK(std::isnan(r.summary.at("route_time_s")));
  const auto steps_taken = r.all<PhysicsTick>();
  REQUIRE(steps_taken.size() == 600);
  for (const auto& step : steps_taken) CHECK(step.speed_rpm == r["motor_rpm"].at(step.tick));
}

TEST_CASE("vehicle: a long step does not drift, and elapsed_us saturates") {
  const Record r = run("duration_s = 4400\n" + hold(0, 150, 4350) +
                       event(4294, "KinematicsRequest", "every_s = 1\nuntil_s = 4295"));
  CHECK_NEAR(r["x_m"].at(360'000), 5400, 1e-6);
  CHECK_NEAR(r["x_m"].back(), 6525, 1e-6);
  CHECK(r.all<KinematicsData>().at(0).elapsed_us == 4'294'000'000);
  CHECK(r.all<KinematicsData>().at(1).elapsed_us == UINT32_MAX);
}

TEST_CASE("motor: a tick runs at the step in force at its start") {
  const Record r = run("duration_s = 0.06\n" + sequence("{speed_rpm = 100, duration_us = 15000},"
                                                        "{speed_rpm = 200, duration_us = 15000},"
                                                        "{speed_rpm = 300, duration_us = 15000}"));
  CHECK(r["motor_rpm"] == Numbers{0, 100, 100, 200, 300, 300, 0});
  CHECK_NEAR(r["x_m"].back(), 0.10, 1e-15);

  for (int seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Numbers rpm_each_ms;
    std::string steps;
    for (int count = dice.whole(0, 23); count > 0; --count) {
      const int rpm = dice.whole(-999, 999);
      const int ms = dice.whole(0, 40);
      rpm_each_ms.insert(rpm_each_ms.end(), ms, rpm);
      steps += "{speed_rpm = " + text(rpm) + ", duration_us = " + text(ms * 1000) + "},";
    }
    rpm_each_ms.resize(1000);
    Numbers wanted(4);
    for (int ms = 0; ms < 970; ms += 10) wanted.push_back(rpm_each_ms[ms]);
    CHECK(run("duration_s = 1\n" + sequence(steps, 0.03))["motor_rpm"] == wanted);
  }
}

TEST_CASE("motor: a speed that is not a number is warned of") {
  const Record r = run("profile.file = 'rest.csv'\nvehicle.mps_per_rpm = 1e-320\n",
                       {{"rest.csv", "time_s,speed_mps\n0,0\n1,0\n"}});
  CHECK(has(r.log, "nan rpm is clamped"));
}

TEST_CASE("motor: a new sequence pre-empts, an empty one stops, and a fast one is clamped") {
  const Record r = run("duration_s = 0.06\n" + hold(0, 100, 9) + hold(0.02, -7000, 9) +
                       sequence("", 0.04) + event(0, "StateRequest", "every_s = 0.02"));
  CHECK(r["motor_rpm"] == Numbers{0, 100, 100, -6000, -6000, 0, 0});
  CHECK(has(r.log, "2 Warn: -7000 rpm is clamped"));
  const auto states = r.all<StateData>();
  CHECK(states.at(0).state == SystemState::Executing);
  CHECK(states.at(1).state == SystemState::Executing);
  CHECK(states.at(2).state == SystemState::Ready);
}

TEST_CASE("replies: the last step's values, with the newest cmd_id") {
  const Record r = run("duration_s = 3\n" + hold(0, 100, 9, 7) + hold(0.5, 100, 9, 7) +
                       hold(1, 200, 1, 8) + event(0.5, "KinematicsRequest", "every_s = 0.5") +
                       event(1, "PowerRequest", "every_s = 1") + event(1, "ThermalRequest"));
  const auto motion = r.all<KinematicsData>();
  CHECK(motion.at(0).cmd_id == 7);
  CHECK(motion.at(0).elapsed_us == 500'000);
  CHECK(motion.at(1).cmd_id == 8);
  CHECK(motion.at(1).elapsed_us == 0);
  CHECK(motion.at(1).speed_mps == 1);
  CHECK(motion.at(1).position_m == 1);
  CHECK(motion.at(3).speed_mps == 0);  // the sequence has just ended
  CHECK(motion.at(3).position_m == 3);
  const auto power = r.all<PowerData>();
  CHECK(power.at(0).cmd_id == 8);
  CHECK(power.at(0).current_a == static_cast<float>(r["current_a"][100]));
  CHECK(power.at(1).current_a == 0.1F);
  for (const auto& reply : power) {
    CHECK(reply.voltage_v == static_cast<float>(r["voltage_v"][reply.tick]));
    CHECK(reply.state_of_charge == std::floor((r["voltage_v"][reply.tick] - 10.5) / 2.1 * 100));
  }
  CHECK(r.all<ThermalData>().at(0).motor_temp_c == static_cast<float>(r["motor_temp_c"][100]));
  CHECK(r.all<ThermalData>().at(0).battery_temp_c == static_cast<float>(r["battery_temp_c"][100]));
}

TEST_CASE("vehicle: a constant speed agrees with the closed forms of Euler's steps") {
  for (const int rpm : {0, 90, -350}) {
    const Record r =
        run("duration_s = 50\nbattery.resistance_ohm = 0.01\n"
            "environment.ambient_temp_c = -5\n" +
            hold(0, rpm, 50));
    const double current_a = 0.1 + 1.863e-4 * std::pow(std::abs(rpm), 1.6);
    const double drop_v = current_a * 0.01 * 0.01;
    for (const int n : {1, 77, 5000}) {
      const auto temp_c = [&](double heating, double cooling) {
        return -5 + heating * std::abs(rpm) / cooling * (1 - std::pow(1 - cooling * 0.01, n));
      };
      CHECK_NEAR(r["voltage_v"][n], 12.6 - n * drop_v, 1e-10);
      CHECK_NEAR(r["energy_j"][n], current_a * 0.01 * n * (12.6 - drop_v * (n + 1) / 2), 1e-8);
      CHECK_NEAR(r["motor_temp_c"][n], temp_c(0.005, 0.05), 1e-10);
      CHECK_NEAR(r["battery_temp_c"][n], temp_c(0.002, 0.02), 1e-10);
    }
  }
}

TEST_CASE("vehicle: constant steering draws a regular polygon, within the limits") {
  const struct {
    double asked, radius_m, yaw_rate;
  } turns[] = {{0.5, 0, 0.5}, {-9, 0, -1.5}, {1, 8, 0.25}};
  for (const auto& [asked, radius_m, yaw_rate] : turns) {
    const Record r =
        run("duration_s = 60\nvehicle.min_turn_radius_m = " + text(radius_m) + "\n" +
            hold(0, 200, 60) + event(0, "Steering", "yaw_rate_rad_s = " + text(asked)));
    const double turn = yaw_rate * 0.01;
    for (const int n : {1, 500, 6000}) {
      const double chord_m = 0.02 * std::sin(n * turn / 2) / std::sin(turn / 2);
      CHECK_NEAR(r["x_m"][n], chord_m * std::cos((n - 1) * turn / 2), 1e-10);
      CHECK_NEAR(r["y_m"][n], chord_m * std::sin((n - 1) * turn / 2), 1e-10);
      CHECK_NEAR(r["heading_rad"][n], n * turn, 1e-10);
    }
  }
}

TEST_CASE("battery: an empty pack warns, and stops the motor only if asked") {
  const double drop_v = (0.1 + 1.863e-4 * std::pow(500, 1.6)) * 0.5 * 0.01;
  const double empty_tick = std::ceil(2.1 / drop_v);
  for (const bool stops : {false, true}) {
    const Record r = run(std::string(stops ? "battery.stop_when_empty = true\n" : "") +
                         "duration_s = 4\n" + hold(0, 500, 9) + hold(3, 500, 9));
    CHECK(r.summary.at("battery_empty_s") == empty_tick / 100);
    CHECK(has(r.log, text(empty_tick) + " Warn: the pack is empty"));
    CHECK(r["voltage_v"].back() == 10.5);
    CHECK(r["current_a"].back() >= 0.1);
    CHECK_NEAR(r["x_m"].back(), 0.05 * (stops ? empty_tick : 400), 1e-9);
  }
  const Record flat =
      run("duration_s = 1\n[battery]\ninitial_soc_percent = 0\n"
          "stop_when_empty = true\n" +
          hold(0, 500, 9));
  CHECK(flat.summary.at("battery_empty_s") == 0);
  CHECK(flat["x_m"].back() == 0);
}

TEST_CASE("vehicle: bad values are refused by name") {
  const std::string second = "duration_s = 1\n";
  CHECK(has(refusal(second + sequence("{speed_rpm = 9.5, duration_s = 1}")), "speed_rpm"));
  CHECK(has(refusal(second + hold(0, 40'000, 1)), "speed_rpm"));
  CHECK(has(refusal("duration_s = nan"), "x.toml:1: duration_s"));
  CHECK(has(refusal(second + "[batery]"), "'battery'"));
  CHECK(has(refusal(second + "thermal.motor_cooling_per_s = 250"), "motor_cooling_per_s"));
  CHECK(has(refusal(second + "battery.min_voltage_v = 13"), "x.toml:2: battery.min_voltage_v"));
  CHECK(refusal(second + "battery.resistance_ohm = 1").empty());
}

// Half a step at 1 rpm: all that rounding to whole rpm may leave owing.
constexpr double owed_m = 0.5e-4 + 1e-9;

TEST_CASE("profile: the distance is the area under the speed") {
  const std::string csv = "time_s,mps\n0,0\n2,3.333\n3,3.333\n5,0\n";
  const Record r = run_profile(csv);
  CHECK(r.ticks == 500);
  CHECK_NEAR(r["x_m"][100], 3.333 / 4, owed_m);
  CHECK_NEAR(r["x_m"].back(), 9.999, owed_m);
  const Record laps = run_profile(csv, "profile.repeat = 3\nprofile.speed_scale = -2");
  CHECK(laps.ticks == 1500);
  CHECK_NEAR(laps["x_m"].back(), -6 * 9.999, owed_m);
  CHECK_NEAR(run_profile("time_s,mps\n0,0.003\n100,0.003\n")["x_m"].back(), 0.3, owed_m);
  CHECK(run_profile("time_s,rpm\n0,5\n0.02,5\n0.02,9\n0.03,9\n",
                    "duration_s = 0.04")["motor_rpm"] == Numbers{0, 5, 5, 9, 0});
}

TEST_CASE("profile: with rows off the tick grid, each step runs at the speed of its middle") {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Numbers rpm_each_ms;
    std::string csv = "time_ms,rpm\n0,0\n";
    for (int row = 0, from = 0; row < 30; ++row) {
      const int to = dice.whole(-500, 500);
      const int length_ms = dice.whole(1, 60);
      for (int ms = 0; ms < length_ms; ++ms) {
        rpm_each_ms.push_back(from + (to - from) * static_cast<double>(ms) / length_ms);
      }
      csv += std::to_string(rpm_each_ms.size()) + "," + text(from = to) + "\n";
    }
    const Record r = run_profile(csv, "profile.repeat = 3");
    double x_m = 0;
    for (std::size_t ms = 5; ms < 3 * rpm_each_ms.size(); ms += 10) {
      x_m += rpm_each_ms[ms % rpm_each_ms.size()] * 1e-4;
      CHECK_NEAR(r["x_m"].at(ms / 10 + 1), x_m, owed_m);
    }
  }
}

TEST_CASE("profile: a command takes the motor from it for good") {
  const Record r = run_profile("time_s,rpm\n0,100\n1,100\n2,100\n", hold(0.5, 200, 0.25));
  CHECK_NEAR(r["x_m"].back(), 1, 1e-12);
  CHECK(has(r.log, "50 Warn: ends early"));
}

}  // namespace
}  // namespace simrun::test
