// A changed parameter takes effect at once, and a change that changes nothing moves nothing.
#include <doctest/doctest.h>

#include <cmath>

#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

std::string set_at(double at_s, const std::string& key, const std::string& value) {
  return event(at_s, "SetParameter", "key = '" + key + "'\nvalue = " + value);
}

const std::string lasting = "battery.resistance_ohm = 0.00001\n";
const Files one_long_row{{"a.csv", "time_s,mps\n0,1\n600,1\n"}};

TEST_CASE("changes: a stop that a change brings about ends the run at that tick") {
  const Record r = run("duration_s = 3000\nstop = [{when = 'route_time_s'}]\n" + lasting +
                       event(0, "AutoDriveCommand", "route = [{target_pos = [500, 0]}]") +
                       set_at(10, "autopilot.arrival_radius_m", "450"));
  CHECK(r.ticks == 1000);
}

TEST_CASE("changes: repeats are judged like changes that are written out") {
  const std::string changes =
      event(0, "SetParameter", "every_s = 10\nkey = 'battery.min_voltage_v'\nvalue = 12") +
      set_at(4, "battery.min_voltage_v", "10") + set_at(5, "battery.max_voltage_v", "11");
  CHECK(has(refusal("duration_s = 20\n" + changes), "event[0].value: after this change"));
  CHECK(refusal("duration_s = 9\n" + changes).empty());
}

TEST_CASE("changes: a profile does not wait for its next row") {
  const std::string profile = lasting + "profile.file = 'a.csv'\n";
  const auto distance_m = [&](const std::string& change) {
    return run(profile + change, one_long_row).summary.at("distance_m");
  };
  CHECK_NEAR(distance_m(set_at(10, "profile.speed_scale", "0")), 10, 1e-9);
  CHECK_NEAR(distance_m(set_at(10, "vehicle.mps_per_rpm", "0.02")), 600, 1e-6);
  const Record bench =
      run("battery.model = 'circuit'\nprofile = {file = 'a.csv', current = 'A'}\n" +
              set_at(90, "profile.current_scale", "0"),
          {{"a.csv", "time_s,A\n0,1\n600,1\n"}});
  CHECK_NEAR(bench.summary.at("final_soc_percent"), 99, 1e-9);
}

TEST_CASE("changes: they reach an empty pack, a timed state and a jog") {
  const Record empty = run("duration_s = 10\nbattery.initial_soc_percent = 0\n" + hold(0, 100, 10) +
                           set_at(3, "battery.stop_when_empty", "true"));
  CHECK_NEAR(empty.summary.at("distance_m"), 3, 1e-9);

  const std::string armed = "duration_s = 10\nsupervisor.arming_s = 50\n" + lasting +
                            event(0, "SupervisorCommand", "command = 'SERVO_ON'") +
                            set_at(1, "supervisor.arming_s", "2");
  const Record jog =
      run(armed + event(3, "SupervisorCommand", "command = 'JOG_START'\nvelocity = 1") +
          set_at(5, "vehicle.mps_per_rpm", "0.02"));
  CHECK(jog["supervisor_state"][199] == 5);
  CHECK(jog["supervisor_state"][200] == 6);
  CHECK_NEAR(jog.summary.at("distance_m"), 7, 1e-9);
}

TEST_CASE("changes: those that change nothing in the vehicle leave every signal as it was") {
  const std::string drive =
      "duration_s = 40\ngps = {}\nhealth = {}\ndrivetrain.mass_kg = 50\ncell.activation_k = 3000\n"
      "battery = {model = 'circuit', cells_in_series = 12}\nautopilot.cruise_rpm = 200\n" +
      event(0, "AutoDriveCommand", "route = [{target_pos = [9, 4]}, {target_pos = [-5, 20]}]");
  const Record plain = run(drive);
  for (const std::string& change :
       {set_at(3.33, "motor.max_rpm", "6000"), set_at(3.33, "gps.seed", "4"),
        set_at(3.33, "health.motor_warning_c", "70"),
        set_at(3.33, "drivetrain.mass_kg", "9") + set_at(3.33, "drivetrain.mass_kg", "50")}) {
    CAPTURE(change);
    CHECK((run(drive + change).signals == plain.signals));
  }
  CHECK((run(drive + set_at(3.33, "drivetrain.mass_kg", "51")).signals != plain.signals));
}

}  // namespace
}  // namespace simrun::test
