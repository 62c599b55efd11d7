#include "engine/input/columns.hpp"

#include <doctest/doctest.h>
#include <fmt/chrono.h>

#include <cmath>
#include <random>

#include "engine/core/error.hpp"

namespace simrun {
namespace {

using Values = std::vector<double>;

/// The times of cells that '|' parts, under `heading`.
Values times_of(const std::string& cells, const std::string& heading = "time",
                const std::string& unit = "") {
  std::string text = heading + "\tv\n";
  for (const char c : cells + '|') text += c == '|' ? "\t1\n" : std::string(1, c);
  Warnings warnings;
  const Table table(text, "f", warnings);
  ColumnReader reader(table, warnings);
  return reader.times_s(reader.require(time_role, {"", unit}));
}

std::string heading_for(const ColumnRole& role, const std::string& text) {
  Warnings warnings;
  const Table table(text, "f", warnings);
  const auto column = ColumnReader(table, warnings).find(role);
  return column ? std::string(table.name(column->index)) : "none";
}

TEST_CASE("columns: every way to write two times that are 40 s apart") {
  for (const std::string cells : {
           "2025-03-04T23:59:30Z|2025-03-05T00:00:10Z",
           "2025-03-30T01:59:30+01:00|2025-03-30T03:00:10+02:00",
           "2025-03-04 23:59:30,5 -0330|2025-03-05 03:30:10,5 UTC+0",
           "2024/02/29 23:59:30.250|2024/03/01 00:00:10.250",
           "20251231T235930|20260101T000010",
           "20251231235930|20260101000010",
           "2025-03-04_23-59-30|2025-03-05_00-00-10",
           "31-Dec-2024 23:59:30.000|01-Jan-2025 00:00:10.000",
           "28-févr.-2025 23:59:30|01-mars-2025 00:00:10",
           "Tue Mar 04 23:59:30 GMT+01:00 2025|Wed Mar 05 00:00:10 GMT+01:00 2025",
           "March 4, 2025 11:59:30 PM|March 5, 2025 12:00:10 AM",
           "3/4/25 11:59:30 AM|3/4/25 12:00:10 PM",
           "03/14/2025 23:59:30|03/15/2025 00:00:10",
           "03/04/2025 23:59:30|03/05/2025 00:00:10",
           "03/04/2025 23:59:30|04/04/2025 00:00:10",
           "03.04.2025 23:59:30|04.04.2025 00:00:10",
           "23:59:30|00:00:10",
           "99:59:30|100:00:10",
           "10:00:30:500|10:01:10:500",
           "00:30|01:10",
           "59:30.0|00:10.0",
           "59:30|1:00:10",
           "0d 23:59:30.00|1d 00:00:10.00",
           "23:59:30|1.00:00:10",
           "0:23:59:30|1:00:00:10",
           "0 days 23:59:30|1 day, 0:00:10",
           "1741132770|1741132810",
           "1741132770123|1741132810123",
           "1741132770123456|1741132810123456",
           "1741132770123456789|1741132810123456789",
           "5 s|45 s",
       }) {
    CAPTURE(cells);
    CHECK(times_of(cells) == Values{0, 40});
  }
  CHECK(times_of("9:30|9:40", "Time (hh:mm)") == Values{0, 600});
  CHECK(times_of("9:30|9:40", "Time (mm:ss)") == Values{0, 10});
  CHECK(times_of("9:30|9:40", "Time", "h") == Values{0, 600});
  CHECK(times_of("45000.25|45000.5", "Date") == Values{0, 21'600});
}

TEST_CASE("columns: times that the file does not settle are refused") {
  for (const auto& each : std::vector<std::pair<std::string, const char*>>{
           {"01/02/2025 10:00:00|02/02/2025 10:00:00", "day or the month"},
           {"13/02/2025 10:00:00|02/14/2025 10:00:00", "f:3: column 1 ('time'): '02/14/2025"},
           {"2025-02-28 10:00:00|2025-02-29 10:00:00", "is no date"},
           {"9:30|9:40", "may be mm:ss or h:mm"},
           {"3/4/2025 9:30|3/4/2025 9:30|3/4/2025 9:30|3/4/2025 9:31", "has no seconds"},
           {"2025-03-30 01:59:59 CET|2025-03-30 03:00:00 CEST", "another time zone"},
           {"2025-03-04 10:00:00|10:00:01", "lacks the date"},
           {"0:00:00|0:61:00", "is not a time"},
           {"0:00:00|-0:00:01", "is not a time"},
           {"5 s|1 min", "lacks the unit 's'"},
       }) {
    CAPTURE(each.first);
    CHECK_THROWS_WITH_AS(times_of(each.first), doctest::Contains(each.second), InputError);
  }
  CHECK_THROWS_WITH_AS(times_of("1741132770000|1741132771000", "time_s"),
                       doctest::Contains("Unix time in ms"), InputError);
}

TEST_CASE("columns: a clock without colons is known by how it passes a minute") {
  std::string clock = "235930";
  std::string seconds = "100";
  for (int second = 31; second <= 70; ++second) {
    clock += fmt::format("|{:06}", second < 60 ? 235'900 + second : second - 60);
    seconds += fmt::format("|{}", 70 + second);
  }
  CHECK(times_of(clock).back() == 40);
  CHECK(times_of(seconds + "|230").back() == 130);
  CHECK(times_of("100|150|200").back() == 100);
}

TEST_CASE("columns: a phase's time and a hemisphere's letters do not mislead") {
  CHECK(heading_for(time_role, "Phase elapsed time,Total elapsed time\n0,0\n1,1\n0,2\n") ==
        "Total elapsed time");
  CHECK(split_heading("LATITUDE N/S").unit.empty());
  CHECK(split_heading("LONGITUDE E/W").unit.empty());
}

TEST_CASE("columns: random moments that the C library writes come back") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 200; ++trial) {
    const auto start = static_cast<std::time_t>(random() % 2'000'000'000);
    const auto apart = static_cast<std::time_t>(random() % 100'000'000);
    for (const std::string form : {"%Y-%m-%dT%H:%M:%SZ", "%d %b %Y %H:%M:%S", "%d.%m.%Y %H:%M:%S",
                                   "%a %b %d %I:%M:%S %p %Y"}) {
      const std::string cells = fmt::format(fmt::runtime(fmt::format("{{:{0}}}|{{:{0}}}", form)),
                                            fmt::gmtime(start), fmt::gmtime(start + apart));
      CAPTURE(cells);
      REQUIRE(times_of(cells) == Values{0, static_cast<double>(apart)});
    }
  }
}

TEST_CASE("columns: headings match by their words") {
  const auto speed_among = [](const std::string& header) {
    return heading_for(vehicle_speed_role, header + "\n1;20;300\n");
  };
  CHECK(speed_among("t;Engine speed (rpm);Dyno_Spd[mph]") == "Dyno_Spd[mph]");
  CHECK(speed_among("t;GPSSpeed (m/s);Speed (OBD)(km/h)") == "Speed (OBD)(km/h)");
  CHECK(speed_among("t;twist.linear.y;twist.linear.x") == "twist.linear.x");
  CHECK(speed_among("t;GPS speed;v") == "v");
  CHECK(speed_among("Wind speed (m/s);Speed limit (km/h);Wheel speed (rpm)") == "none");
  CHECK(heading_for(time_role, "T (degC),t\n20,0\n") == "t");
  CHECK(heading_for(road_grade_role, "t,Centigrade,Upgrade\n0,1,2\n") == "none");
  CHECK(heading_for(vehicle_speed_role, "speed_mps,speed_kmh\n10,36\n") != "none");
  CHECK(heading_for(vehicle_speed_role, "t,speed,v\n0,,3\n") == "v");
}

TEST_CASE("columns: units convert, in headings and in cells") {
  const auto read = [](Dimension dimension, const std::string& heading, const std::string& cell) {
    Warnings warnings;
    const Table table("t;" + heading + "\n0;-\n1;" + cell + "\n", "f", warnings);
    ColumnReader reader(table, warnings);
    const Values values = reader.numbers(reader.require({"x", dimension}, {heading}), Gaps::as_nan);
    CHECK(std::isnan(values[0]));
    return values[1];
  };
  CHECK(read(Dimension::grade, "x (°)", "45") == doctest::Approx(100));
  CHECK(read(Dimension::grade, "x", "25 ‰") == 2.5);
  CHECK(read(Dimension::length, "x", "1,5 km") == 1500);
  CHECK(read(Dimension::temperature, "Aux (F)_1", "212") == doctest::Approx(100));
  CHECK(read(Dimension::power, "x_kW", "2") == 2000);
  CHECK(read(Dimension::angular_speed, "yaw_rate_rad_s", "2") == 2);
  CHECK(read(Dimension::angular_speed, "x [deg/s]", "180") == doctest::Approx(3.14159265));
  CHECK_THROWS_AS(read(Dimension::grade, "x (deg)", "90"), InputError);
  CHECK_THROWS_AS(read(Dimension::angle, "x", "33.9 S"), InputError);
}

const std::filesystem::path published_trip =
    SIMRUN_SOURCE_DIR "/../shared/data/measured/bmw_i3/TripA14_as_published.csv";

TEST_CASE("columns: a published trip reads as it is" *
          doctest::skip(!std::filesystem::exists(published_trip))) {
  Warnings warnings;
  const Table table(read_file(published_trip), "trip", warnings);
  ColumnReader reader(table, warnings);
  const auto first = [&](Dimension dimension, std::string_view words) {
    return reader.numbers(reader.require({.key = "x", .dimension = dimension, .words = words}))[0];
  };
  CHECK(reader.times_s(reader.require(time_role))[1] == 0.1);
  CHECK(table.name(reader.require(vehicle_speed_role).index) == "Velocity [km/h]");
  CHECK(first(Dimension::length, "elevation") == 565);
  CHECK(first(Dimension::current, "current") == -5.3);
  CHECK(first(Dimension::power, "air con") == 1440);
  CHECK(first(Dimension::temperature, "ambient") == 24.5);
}

}  // namespace
}  // namespace simrun
