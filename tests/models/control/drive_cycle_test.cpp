#include "models/control/profile/drive_cycle.hpp"

#include <doctest/doctest.h>

#include <tuple>

#include "engine/core/error.hpp"

namespace simrun {
namespace {

using doctest::Contains;
using Numbers = std::vector<double>;

/// Reads a cycle that should draw just the given warning, or none.
DriveCycle cycle_of(const std::string& text, const CycleColumns& columns = {},
                    const std::string& warning = "") {
  Warnings warnings;
  DriveCycle cycle = read_drive_cycle(text, "f", columns, warnings);
  CHECK(warnings.size() == (warning.empty() ? 0 : 1));
  for (const std::string& each : warnings) CHECK(each.find(warning) != std::string::npos);
  return cycle;
}

void check_refusal(const std::string& text, const CycleColumns& columns, const char* message) {
  CHECK_THROWS_WITH_AS(cycle_of(text, columns), Contains(message), InputError);
}

TEST_CASE("drive cycle: a pause while moving is warned of, and a logger's ticks are not seconds") {
  const auto log_of = [](std::string text, int step, int pause) {
    for (int row = 0; row < 40; ++row) {
      text += std::to_string(row * step + (row < 30 ? 0 : pause)) + ",1\n";
    }
    return text;
  };
  cycle_of(log_of("time_s,mps\n", 1, 0));
  cycle_of(log_of("time_s,mps\n", 1, 3600), {}, "no rows for 3601 s after 29 s");
  check_refusal(log_of("timestamp,mps\n", 1000, 0), {}, "rises by 1000");
  CHECK(cycle_of(log_of("timestamp,mps\n", 1000, 0), {.time_unit = "ms"}).time_s.back() == 39);
}

TEST_CASE("drive cycle: units convert, and time starts at 0") {
  for (const std::string text : {
           "time_s,mps\n5,0\n905,10\n",
           "time_ms,speed_ms\n0,0\n900000,10\n",
           "Time (min);Speed (km/h)\n1,5;0\n16,5;36\n",
           "t,v\nh,m/s\n0,0\n0.25,10\n",
           "Time,Velocity [kph],rpm\n9:50:00.5,0,1\n10:05:00.5,36,2\n",
       }) {
    CAPTURE(text);
    const DriveCycle cycle = cycle_of(text);
    CHECK(cycle.time_s == Numbers{0, 900});
    CHECK(cycle.speed == Numbers{0, 10});
    CHECK_FALSE(cycle.speed_is_rpm);
  }
  CHECK(cycle_of("seconds,mph\n0,0\n1,3600\n").speed[1] == doctest::Approx(1609.344));
  const DriveCycle jump = cycle_of("time_s,rpm\n0,0\n0,-60\n1,-60\n");
  CHECK(jump.speed_is_rpm);
  CHECK(jump.speed == Numbers{0, -60, -60});
}

TEST_CASE("drive cycle: no unit is guessed silently") {
  check_refusal("time_s,speed\n0,0\n1,1\n", {}, "states no unit; set `speed_unit` in [profile]");
  check_refusal("time_s,v\n0,0\n1,1\n", {}, "states no unit");
  check_refusal("time_s,speed (knots)\n0,0\n1,1\n", {}, "'knots' is not one of");
  check_refusal("time (hh:mm:ss),mps\n0,0\n0.1,1\n", {}, "`time_unit`");
  check_refusal("time_s,speed\n0,0\n1,1\n", {.speed_unit = "kmx"}, "m/s, km/h, mph, rpm");
  CHECK(cycle_of("time_s,speed\n0,0\n1,36\n", {.speed_unit = "km/h"}).speed[1] == 10);
  CHECK(cycle_of("time_s,mph\n0,0\n1,36\n", {.speed_unit = "km/h"}, "states mph").speed[1] == 10);
  CHECK(cycle_of("time,mps\n0,0\n2,1\n", {}, "read as seconds").time_s[1] == 2);
}

TEST_CASE("drive cycle: grade matters only when it is needed") {
  const auto with = [](const std::string& heading, const std::string& cell) {
    return "time_s,mps," + heading + "\n0,0," + cell + "\n1,1,0\n";
  };
  const CycleColumns needed{.needs_grade = true};
  CHECK(cycle_of(with("grade", "x")).grade_percent.empty());
  CHECK(cycle_of(with("grade", "0"), needed).grade_percent == Numbers{0, 0});
  CHECK(cycle_of(with("grade", "0.25"), needed, "`grade_unit`").grade_percent[0] == 25);
  CHECK(cycle_of(with("Slope (%)", "0.25"), needed).grade_percent[0] == 0.25);
  CHECK(cycle_of(with("grade", "3%"), needed).grade_percent[0] == 3);
  check_refusal(with("grade", "-3"), needed, "f:2: column 3 ('grade'): '-3' has no unit");
}

TEST_CASE("drive cycle: wrong columns and times are named") {
  check_refusal("time_s,mps\n0,0\n2,1\n1,1\n", {}, "f:4: column 1 ('time_s'): time goes back");
  check_refusal("time_s,mps\n0,0\n", {}, "at least two rows");
  check_refusal("time,mps\n0:00:00,0\n1,1\n", {}, "h:mm:ss");
  check_refusal("time_h,mps\n0,0\n1e308,1\n", {}, "too large");
  check_refusal("time_s,pace\n0,0\n1,1\n", {}, "'pace', none is known as the speed; set `speed`");
  check_refusal("time_s,pace\n0,0\n1,1\n", {.speed = "pase"}, "did you mean 'pace'?");
  check_refusal("time_s,speed_mph,speed_kmh\n0,0,0\n1,1,1\n", {}, "could both be meant");
}

TEST_CASE("drive cycle: loggers' files are read, and one warning says how") {
  for (const auto& each : std::vector<std::pair<std::string, std::string>>{
           {"A.TXT\tA schedule\nseconds\tkm/h\n0\t0\n10\t36\n", "speed 'A schedule' in km/h"},
           {"%time,field.header.stamp,field.twist.linear.x\n5000000000,1,0\n15000000000,2,10\n",
            "'%time' in ns"},
           {"stamp.sec,stamp.nanosec,linear.x\n7,500000000,0\n17,500000000,10\n", "nanoseconds"},
           {"GPS Time, Device Time,Engine RPM(rpm),Speed (OBD)(km/h)\n-,04-Mar-2025 "
            "10:00:00.000,-,-\n"
            "-,04-Mar-2025 10:00:01.000,800,0\n-,04-Mar-2025 10:00:02.000,900,-\n"
            "-,04-Mar-2025 10:00:11.000,900,36\n",
            "skipped 2 rows without a time or a speed, bridging up to 10 s"},
       }) {
    CAPTURE(each.first);
    const DriveCycle cycle = cycle_of(each.first, {}, each.second);
    CHECK(cycle.time_s == Numbers{0, 10});
    CHECK(cycle.speed == Numbers{0, 10});
  }
  CHECK(cycle_of("Date,Time,mps\n04.03.2025,10:00:00,0\n05.03.2025,10:00:20,0\n").time_s[1] ==
        86'420);
  check_refusal("time_s,mps\n0,0\n1,\n2,0\n", {}, "f:3: column 2 ('mps'): the cell is empty");
}

TEST_CASE("drive cycle: a slope is read or warned of, never dropped") {
  const CycleColumns needed{.needs_grade = true};
  const auto with = [](const std::string& heading) {
    return "time_s,mps," + heading + "\n0,0,4\n1,1\n";
  };
  CHECK(cycle_of(with("Road gradient (%)"), needed, "filled 1 gap").grade_percent == Numbers{4, 4});
  CHECK(cycle_of(with("Elevation (m)"), needed, "so the road is flat").grade_percent.empty());
  cycle_of("time_s,mps,Grade (%),GPS slope (%)\n0,0,1,2\n1,1,1,2\n", needed,
           "('GPS slope (%)') is not used");
}

TEST_CASE("drive cycle: a table that goes by distance is refused") {
  for (const std::string header : {"<s>,<v>", "s,v", "s [m],v [km/h]", "Distance (km),Speed"}) {
    CAPTURE(header);
    check_refusal(header + "\n0,18\n100,18\n", {.speed_unit = "km/h"}, "goes by distance");
  }
  CHECK(cycle_of("s,mps\n0,0\n9,1\n").time_s[1] == 9);
  CHECK(cycle_of("<s>,<t>,mps\n0,0,0\n5,9,1\n", {.time_unit = "s"}).time_s[1] == 9);
}

const std::filesystem::path shared_cycles = SIMRUN_SOURCE_DIR "/../shared/data/cycles";

TEST_CASE("drive cycle: published cycles cover their known distances" *
          doctest::skip(!std::filesystem::exists(shared_cycles))) {
  for (const auto& [file, known_m, known_s] : {std::tuple{"udds.csv", 11'990.4, 1369},
                                               {"wltc_3b.csv", 23'266.3, 1800},
                                               {"trip_with_grade.csv", 3414.8, 300}}) {
    const DriveCycle cycle = cycle_of(read_file(shared_cycles / file));
    double distance_m = 0;
    for (std::size_t row = 1; row < cycle.speed.size(); ++row) {
      distance_m += (cycle.time_s[row] - cycle.time_s[row - 1]) *
                    (cycle.speed[row] + cycle.speed[row - 1]) / 2;
    }
    CHECK(distance_m == doctest::Approx(known_m).epsilon(2e-5));
    CHECK(cycle.time_s.back() == known_s);
  }
}

}  // namespace
}  // namespace simrun
