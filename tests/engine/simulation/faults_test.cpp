// Parameters that change during a run, and messages that are dropped or delayed.
#include <doctest/doctest.h>

#include <cmath>

#include "models/messages/telemetry.hpp"
#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

std::string change(double at_s, const std::string& key, const std::string& value) {
  return event(at_s, "SetParameter", "key = '" + key + "'\nvalue = " + value);
}

std::string fault(double at_s, const std::string& message, const std::string& fields) {
  return event(at_s, "MessageFault", "message = '" + message + "'\n" + fields);
}

const std::string ten_s = "duration_s = 10\nbattery.resistance_ohm = 0.001\n";
const std::string polls = event(0, "ThermalRequest", "every_s = 1");

TEST_CASE("a failed fan: the motor stops cooling at that very tick") {
  const Record r = run(ten_s + hold(0, 1000, 10) + change(4, "thermal.motor_cooling_per_s", "0"));
  const double before_c = 20 + 100 * (1 - std::pow(0.9995, 400));
  CHECK_NEAR(r["motor_temp_c"][400], before_c, 1e-9);
  CHECK_NEAR(r["motor_temp_c"][1000], before_c + 5 * 6, 1e-9);
}

TEST_CASE("a change reaches the plant, the conditions and a route under way") {
  const Record r =
      run(ten_s + event(0, "AutoDriveCommand", "route = [{target_pos = [30, 0]}]") +
          change(1, "autopilot.cruise_rpm", "400") + change(2, "motor.max_rpm", "100") +
          change(3, "environment.ambient_temp_c", "-5") + change(3, "vehicle.mps_per_rpm", "0.04"));
  CHECK_NEAR(r["x_m"][400], 7.5 + 3 + 1 + 4, 1e-9);
  CHECK(r["ambient_temp_c"][300] == 20);
  CHECK(r["ambient_temp_c"][301] == -5);
  CHECK_NEAR(r.summary.at("final_x_m"), 30, 0.1);
}

TEST_CASE("a weak pack: half the capacity empties twice as fast") {
  const Record r = run("duration_s = 180\n[battery]\nmodel = 'circuit'\nidle_current_a = 1\n" +
                       change(90, "cell.capacity_ah", "1.25"));
  CHECK_NEAR(r.summary.at("final_soc_percent"), 100 - 1 - 2, 1e-9);
}

TEST_CASE("a bool can change, and changes at one tick are judged together") {
  const Record r =
      run("duration_s = 10\n" + hold(0, 300, 10) + change(0, "battery.stop_when_empty", "true"));
  CHECK(r["motor_rpm"].back() == 0);
  const std::string low = change(1, "battery.min_voltage_v", "13");
  CHECK(has(refusal(ten_s + low), "event[0].value: after this change, battery.min_voltage_v"));
  CHECK(refusal(ten_s + low + change(1, "battery.max_voltage_v", "14")).empty());
}

TEST_CASE("a change that cannot be made is refused before the run") {
  const auto refused = [](const char* key, const char* value) {
    return refusal(ten_s + change(1, key, value));
  };
  CHECK(has(refused("thermal.motor_coling_per_s", "0"), "did you mean 'motor_cooling_per_s'"));
  CHECK(has(refused("termal.motor_cooling_per_s", "0"), "did you mean 'thermal'"));
  CHECK(has(refused("thermal.motor_cooling_per_s", "-1"), "event[0].value: must be from 0 to 100"));
  CHECK(has(refused("motor.max_rpm", "1.5"), "whole number"));
  CHECK(has(refused("vehicle.x_m", "1"), "cannot change during a run"));
  CHECK(has(refused("battery.model", "1"), "cannot change during a run"));
  for (const char* key :
       {"duration_s", "log.every_s", "cell.capacity_ah", "motor", "motor.max_rpm.x"}) {
    CHECK(has(refused(key, "1"), "event[0].key"));
  }
}

TEST_CASE("a dropped message is gone, and only while the fault lasts") {
  const Record r = run(ten_s + fault(2, "ThermalData", "duration_s = 6.5") + polls);
  CHECK(r.ticks_of<ThermalRequest>().size() == 11);
  CHECK(r.ticks_of<ThermalData>() == Ticks{0, 100, 900, 1000});
  const Record cleared = run(ten_s + fault(0, "thermalrequest", "") +
                             fault(9, "ThermalRequest", "action = 'Clear'") + polls);
  CHECK(cleared.ticks_of<ThermalData>() == Ticks{900, 1000});
}

TEST_CASE("a delayed reply arrives late, in order, with its old values") {
  const std::string drive = ten_s + hold(0, 1000, 10);
  const Record late = run(
      drive + fault(8, "ThermalData", "action = 'Delay'\ndelay_s = 0.25\nduration_s = 2") + polls);
  const auto replies = late.all<ThermalData>();
  const auto punctual = run(drive + polls).all<ThermalData>();
  REQUIRE(replies.size() == punctual.size());
  for (std::size_t i = 0; i < replies.size(); ++i) {
    CHECK(replies[i].tick == punctual[i].tick + (i == 8 || i == 9 ? 25 : 0));
    CHECK(replies[i].motor_temp_c == punctual[i].motor_temp_c);
  }
}

TEST_CASE("a delayed command of several payloads runs whole") {
  std::string steps;
  for (int step = 0; step < 12; ++step) steps += "{speed_rpm = 100, duration_s = 0.5},";
  const Record r = run(ten_s + fault(0, "MotorSequence", "action = 'Delay'\ndelay_s = 1") +
                       event(0, "MotorSequence", "steps = [" + steps + "]"));
  CHECK(r["x_m"][100] == 0);
  CHECK_NEAR(r["x_m"][700], 6, 1e-9);
}

TEST_CASE("a fault that makes no sense is refused") {
  CHECK(has(refusal(ten_s + fault(0, "ThermalDate", "")), "did you mean 'ThermalData'"));
  CHECK(has(refusal(ten_s + fault(0, "MotorLock", "")), "event[0].message"));
  CHECK(has(refusal(ten_s + fault(0, "ThermalData", "action = 'Delay'")), "event[0].delay_s"));
  CHECK(has(refusal(ten_s + fault(0, "ThermalData", "delay_s = 1")), "event[0].delay_s"));
}

}  // namespace
}  // namespace simrun::test
