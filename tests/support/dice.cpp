#include "tests/support/dice.hpp"

namespace simrun::test {

// SplitMix64.
std::uint64_t Dice::bits() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

int Dice::whole(int low, int high) { return low + static_cast<int>(bits() % (high - low + 1)); }

double Dice::real(double low, double high) {
  return low + (high - low) * static_cast<double>(bits() >> 11U) * 0x1p-53;
}

std::string Dice::fill(const std::string& pattern, int copies) {
  std::string filled;
  for (std::size_t at = 0; copies > 0; ++at) {
    if (at == pattern.size()) {
      --copies;
      at = SIZE_MAX;
    } else if (pattern[at] == '<') {
      const std::size_t colon = pattern.find(':', at);
      const std::string low = pattern.substr(at + 1, colon - at - 1);
      at = pattern.find('>', colon);
      const std::string high = pattern.substr(colon + 1, at - colon - 1);
      filled += text(has(low, ".") ? real(std::stod(low), std::stod(high))
                                   : whole(std::stoi(low), std::stoi(high)));
    } else {
      filled += pattern[at];
    }
  }
  return filled;
}

namespace {

std::string random_sequence(Dice& dice, double at_s) {
  const int count = dice.whole(1, 12);
  const std::string steps = dice.fill("{speed_rpm = <-300:400>, duration_s = <0.0:4>},", count);
  return event(at_s, "MotorSequence", "steps = [" + steps + "]");
}

std::string random_route(Dice& dice, double at_s) {
  const int count = dice.whole(1, 10);
  const std::string nodes = dice.fill("{target_pos = [<-6.0:6>, <-6.0:6>]},", count);
  const std::string tuning = dice.one_in(3) ? "" : "\nuse_environment_tuning = true";
  return event(at_s, "AutoDriveCommand", "route = [" + nodes + "]" + tuning);
}

}  // namespace

std::string random_scenario(Dice& dice, Drive drive) {
  std::string toml = dice.fill(
      "duration_s = <10.0:30>\nautopilot.cruise_rpm = <200:900>\nvehicle.heading_rad = <-3.0:3>\n"
      "thermal.motor_cooling_per_s = <0.0:1>\nbattery.resistance_ohm = <0.0:0.2>\n");
  if (dice.one_in(2)) toml += dice.fill("vehicle.min_turn_radius_m = <0.1:3>\n");
  if (dice.one_in(2)) toml += "battery.stop_when_empty = true\n";
  if (drive == Drive::Profile || drive == Drive::Mixed) {
    toml += "profile = {file = 'a.csv', repeat = 2}\n" + event(0, "PowerRequest", "every_s = 3.3");
  }
  if (drive == Drive::Sequence) toml += random_sequence(dice, 0);
  if (drive == Drive::Route) toml += random_route(dice, 0);
  if (drive == Drive::Mixed) {
    toml += random_route(dice, dice.real(0, 10));
    toml += random_sequence(dice, dice.real(0, 10));
    toml += random_route(dice, dice.real(0, 10));
  }
  toml += dice.fill("[[event]]\nat_s = <0.0:9>\nsend = 'Steering'\nyaw_rate_rad_s = <-2.0:2>\n",
                    dice.whole(0, 2));
  return toml + dice.fill(
                    "[[event]]\nat_s = <0.0:5>\nsend = 'EnvironmentData'\nregion_id = <1:4>\n"
                    "bounds = {min_pt = [<-8:1>, <-8:1>], max_pt = [<1:8>, <1:8>]}\n"
                    "ambient_temp_c = <-20.0:45>\nincline_percent = <0:9>\n"
                    "max_speed_rpm = <100:700>\n",
                    dice.whole(0, 6));
}

Files random_cycles(Dice& dice) {
  Files files;
  for (const char* name : {"a.csv", "b.csv"}) {
    std::string& csv = files[name] = "time_s,mps\n";
    double time_s = 0;
    for (int row = 0; row < 12; ++row) {
      csv += text(time_s) + (dice.one_in(2) ? ",1\n" : dice.fill(",<-2.0:4>\n"));
      time_s += dice.real(0, 2);
    }
  }
  return files;
}

}  // namespace simrun::test
