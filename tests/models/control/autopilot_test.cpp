// Routes, and the regions that they lead through.
#include <doctest/doctest.h>

#include <cmath>

#include "models/messages/route.hpp"
#include "models/messages/telemetry.hpp"
#include "models/world/region_map.hpp"
#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

const std::string tuned = "use_environment_tuning = true\n";

std::string route(const std::vector<Position>& targets, const std::string& fields = "",
                  double at_s = 0) {
  std::string nodes;
  for (const auto& [x, y] : targets) nodes += "{target_pos = [" + text(x) + ", " + text(y) + "]},";
  return event(at_s, "AutoDriveCommand", "route = [" + nodes + "]\n" + fields);
}

std::string region(int id, const std::string& fields, double at_s = 0) {
  return event(at_s, "EnvironmentData", "region_id = " + text(id) + "\n" + fields);
}

std::string between_x(double low, double high) {
  return "bounds = {min_pt = [" + text(low) + ", 0], max_pt = [" + text(high) + ", 1]}\n";
}

/// Each node must be reported at the first row within the radius, after the node before it.
void check_arrivals(const Record& r, const std::vector<Position>& targets, double radius_m = 0.1) {
  const Numbers& x = r["x_m"];
  const Numbers& y = r["y_m"];
  Ticks wanted;
  for (std::size_t row = 1; row < x.size() && wanted.size() < targets.size(); ++row) {
    const Position& target = targets[wanted.size()];
    if (std::hypot(x[row] - target[0], y[row] - target[1]) <= radius_m) {
      wanted.push_back(static_cast<std::int64_t>(row));
    }
  }
  CAPTURE(r.log);
  CHECK(wanted.size() == targets.size());
  CHECK(r.ticks_of<AutoDriveStatus>() == wanted);
  if (wanted.size() != targets.size()) return;
  CHECK(r.all<AutoDriveStatus>().back().route_complete);
  CHECK(r.summary.at("route_time_s") == static_cast<double>(wanted.back()) / 100);
  for (const char* signal : {"distance_m", "heading_rad"}) {
    CHECK(r[signal].back() == r[signal][wanted.back()]);
  }
}

TEST_CASE("autopilot: a target behind is driven at in reverse, without overshoot") {
  const Record r = run("duration_s = 3\n" + route({{5, 0}, {2, 0}}));
  check_arrivals(r, {{5, 0}, {2, 0}});
  CHECK(r["motor_rpm"][80] == -750);
  CHECK(r["heading_rad"].back() == 0);

  const Record fast = run("duration_s = 1\nautopilot.cruise_rpm = 8000\n" + route({{1, 0.0625}}));
  CHECK(fast["motor_rpm"][1] == 6000);
  CHECK_NEAR(fast["motor_rpm"][2], 4000, 1);
  CHECK_NEAR(fast["x_m"].back(), 1, 1.1e-4);
}

TEST_CASE("autopilot: nodes are visited in order, one a tick, with energy for each") {
  const std::vector<Position> targets{{10, 0}, {20, 0}, {10, 0}, {10, 0}, {10, 0}};
  const Record r = run("duration_s = 6\n" + route(targets) + event(0, "StateRequest", "every_s=3"));
  check_arrivals(r, targets);
  const auto statuses = r.all<AutoDriveStatus>();
  float before_mj = 0;
  for (std::size_t node = 0; node < statuses.size(); ++node) {
    const ManeuverStats& stats = statuses.back().node_stats.at(node);
    CHECK(statuses[node].current_node_idx == node);
    CHECK(statuses[node].route_complete == (node == 4));
    CHECK(stats.initial_energy_mj == before_mj);
    CHECK(stats.final_energy_mj == static_cast<float>(1000 * r["energy_j"][statuses[node].tick]));
    CHECK_NEAR(stats.total_energy_used_mj, stats.final_energy_mj - before_mj, 0.1F);
    before_mj = stats.final_energy_mj;
  }
  CHECK(r.all<StateData>().at(0).state == SystemState::Executing);
  CHECK(r.all<StateData>().at(2).state == SystemState::Ready);
}

TEST_CASE("autopilot: the transform moves the nodes") {
  const auto with = [](const std::string& rows) {
    return run("duration_s = 5\n" + route({{2, 1}}, "route_transform = " + rows));
  };
  check_arrivals(with("[[0, -1, 4], [1, 0, 5], [0, 0, 1]]"), {{3, 7}});
  check_arrivals(with("[[0, 0, 0], [0, 0, 0], [0, 0, 0]]"), {{2, 1}});
}

TEST_CASE("autopilot: mode, region and slope set the speed") {
  const auto rpm = [](const std::string& command, const std::string& conditions) {
    return run("duration_s = 0.1\n" + region(1, conditions) +
               route({{99, 0}}, command))["motor_rpm"]
        .back();
  };
  const std::string limit = "max_speed_rpm = 400\n";
  CHECK(rpm("mode = 'Eco'", limit + "incline_percent = 9") == 750);
  CHECK(rpm("mode = 'Performance'", limit) == 1100);
  CHECK(rpm("mode = 'ManualTuning'\np_gain = 0.3", limit) == 300);
  CHECK(rpm(tuned, limit + "incline_percent = 5") == 300);
  CHECK(rpm(tuned, limit + "incline_percent = 5.1") == 150);
  CHECK(rpm(tuned + "mode = 'Performance'", limit) == 400);
  CHECK(rpm(tuned + "mode = 'Performance'", "max_speed_rpm = 400.9") == 400);
  CHECK(rpm(tuned, "max_speed_rpm = 2000") == 1500);
}

TEST_CASE("autopilot: a timeout counts from its node's start, and ends the route") {
  const Record r = run("duration_s = 3\n" + event(0, "AutoDriveCommand",
                                                  "route = [{target_pos = [0.8, 0]},"
                                                  "{target_pos = [50, 0], timeout_ms = 995},"
                                                  "{target_pos = [0, 0]}]"));
  CHECK(r.ticks_of<AutoDriveStatus>() == Ticks{10, 110});
  CHECK_FALSE(r.all<AutoDriveStatus>().back().route_complete);
  CHECK_NEAR(r["x_m"].back(), 110 * 0.075, 1e-9);
  CHECK(has(r.log, "110 Error: missed node 1"));
  CHECK(std::isnan(r.summary.at("route_time_s")));
}

TEST_CASE("autopilot: whatever ends a route in mid-turn also ends the turn") {
  for (const std::string& ending :
       {route({}, "", 0.5), route({}, tuned, 0.5), hold(0.5, 10, 1), route({{0, 0}}, "", 0.5)}) {
    CAPTURE(ending);
    const Record r = run("duration_s = 2\n" + route({{0, 5}}) + ending);
    CHECK(r["heading_rad"][50] > 0.5);
    CHECK(r["heading_rad"].back() == r["heading_rad"][50]);
    CHECK_FALSE(r.all<AutoDriveStatus>().at(0).route_complete);
  }
}

TEST_CASE("autopilot: outside all regions it asks every 0.5 s, before it looks at arrival") {
  const Record r = run("duration_s = 4\n" + region(3, between_x(5, 10)) + route({{20, 0}}, tuned));
  CHECK(r.ticks_of<EnvironmentRequest>() == Ticks{0, 50, 134, 184, 234});
  CHECK(r.all<AutoDriveStatus>().at(0).environment_ids[0].id == 3);
  const Record both = run("duration_s = 2\n" + route({{3.8, 0}}, tuned));
  CHECK(both.ticks_of<EnvironmentRequest>() == Ticks{0, 50});
  CHECK(both.ticks_of<AutoDriveStatus>() == Ticks{50});
  CHECK(run("duration_s = 2\n" + route({{9, 0}})).all<EnvironmentRequest>().empty());
}

TEST_CASE("autopilot: a target inside the turning circle is reached") {
  check_arrivals(run("duration_s = 20\nvehicle.min_turn_radius_m = 5\n" + route({{0, 2}})),
                 {{0, 2}});
}

TEST_CASE("autopilot: a node just off the turning circle is reached, however small its radius") {
  const std::vector<Position> targets{{-0.0708985F, 0.3657902F}, {-0.0800727F, 0.0686109F}};
  check_arrivals(run("duration_s = 30\nautopilot = {arrival_radius_m = 0.0037, cruise_rpm = 136}\n"
                     "[vehicle]\nmps_per_rpm = 0.019092\nmin_turn_radius_m = 1.839\n"
                     "max_yaw_rate_rad_s = 8.25\nheading_rad = 0.259386\n" +
                     route(targets)),
                 targets, 0.0037);
}

TEST_CASE("autopilot: any vehicle finishes any route") {
  for (int seed = 0; seed < 60; ++seed) {
    Dice dice(seed);
    const double radius_m = std::pow(10, dice.real(-3, 0));
    const double mps_per_rpm = std::pow(10, dice.real(-2.7, -1));
    const double turn_m = dice.one_in(4) ? 0 : std::pow(10, dice.real(-1.5, 0.8));
    const double span_m = std::pow(10, dice.real(-1, 1));
    std::vector<Position> targets(dice.whole(1, 10));
    for (Position& target : targets) {
      for (double& value : target) value = static_cast<float>(dice.real(-span_m, span_m));
    }
    const std::string toml =
        "duration_s = 250\nautopilot.arrival_radius_m = " + text(radius_m) +
        "\nautopilot.cruise_rpm = " + text(dice.real(2, 12) / mps_per_rpm) +
        "\n[vehicle]\nmps_per_rpm = " + text(mps_per_rpm) +
        "\nmin_turn_radius_m = " + text(turn_m) +
        dice.fill("\nmax_yaw_rate_rad_s = <0.7:10>\nheading_rad = <-7.0:7>\n") + route(targets);
    CAPTURE(toml);
    const Record r = run(toml);
    check_arrivals(r, targets, radius_m);
    const Numbers& heading = r["heading_rad"];
    std::int64_t row = 0;
    for (const std::int64_t arrival : r.ticks_of<AutoDriveStatus>()) {
      double turned_rad = 0;
      for (; row < arrival; ++row) turned_rad += std::abs(heading[row + 1] - heading[row]);
      CHECK(turned_rad < 3 * math::pi);
    }
  }
}

TEST_CASE("regions: the newest that contains the vehicle holds, and an id replaces") {
  // Each step is exactly 1 m, so the vehicle stands on the edges.
  const Record r = run("duration_s = 0.1\nvehicle.mps_per_rpm = 1\n" + hold(0, 100, 1) +
                       region(1, between_x(1, 5) + "ambient_temp_c = 1") +
                       region(2, between_x(2, 3) + "ambient_temp_c = 2") +
                       region(1, between_x(6, 6) + "ambient_temp_c = 3", 0.05) +
                       region(4, "ambient_temp_c = 4", 0.08) + region(5, "", 0.09));
  CHECK(r["ambient_temp_c"] == Numbers{20, 20, 1, 2, 2, 1, 20, 3, 20, 4, 20});
  CHECK(r.ticks_of<EnvironmentAck>() == Ticks{0, 0, 5, 8, 9});
  CHECK(r.all<EnvironmentAck>().at(1).region_id == 2);
}

TEST_CASE("regions: a body follows a change of ambient by Euler's steps") {
  const Record r = run("duration_s = 3\n" + region(1, "ambient_temp_c = 40", 1));
  CHECK(r["motor_temp_c"][100] == 20);
  CHECK_NEAR(r["motor_temp_c"][300], 40 - 20 * std::pow(1 - 0.0005, 200), 1e-11);
}

std::optional<std::size_t> newest_at(const std::vector<EnvironmentData>& regions, Position at) {
  const Point2D point{static_cast<float>(at[0]), static_cast<float>(at[1])};
  std::uint64_t seen_ids = 0;
  for (std::size_t index = regions.size(); index-- > 0;) {
    const std::uint64_t id = std::uint64_t{1} << regions[index].region_id;
    if ((std::exchange(seen_ids, seen_ids | id) & id) != 0) continue;
    const auto& [low, high] = regions[index].bounds;
    if (low.x == 0 && low.y == 0 && high.x == 0 && high.y == 0) return index;
    if (low.x <= point.x && point.x <= high.x && low.y <= point.y && point.y <= high.y)
      return index;
  }
  return std::nullopt;
}

TEST_CASE("regions: the map agrees with a search of all, throughout its clear box") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto draw = [&](int low, int high) { return static_cast<float>(dice.whole(low, high)); };
    std::vector<EnvironmentData> regions;
    RegionMap map;
    RegionMap::Finding found;
    Position at{};
    for (int turn = 0; turn < 300; ++turn) {
      if (dice.one_in(2)) {
        EnvironmentData added{static_cast<std::uint32_t>(dice.whole(0, seed + 20))};
        const Point2D low{draw(-10, 10), draw(-10, 10)};
        if (!dice.one_in(40)) added.bounds = {low, {low.x + draw(0, 8), low.y + draw(0, 8)}};
        regions.push_back(added);
        map.add(added, at, found);
      } else {
        at = {draw(-24, 24) / 2, draw(-24, 24) / 2};
        found = map.find(at);
      }
      CHECK(found.clear.contains(at));
      CHECK(found.region == newest_at(regions, at));
      for (int probe = 0; probe < 4; ++probe) {
        Position inside{draw(-20, 20), draw(-20, 20)};
        for (const int k : {0, 1}) {
          inside[k] = std::clamp(inside[k], found.clear.low[k], found.clear.high[k]);
        }
        CHECK(found.region == newest_at(regions, inside));
      }
    }
  }
}

TEST_CASE("route_time_s is that of the last route, so a later miss cannot pass for a success") {
  const std::string first = "duration_s = 9\n" + route({{5, 0}});
  CHECK(is_set(run(first).summary.at("route_time_s")));
  const std::string missed =
      event(3, "AutoDriveCommand", "route = [{target_pos = [500, 0], timeout_ms = 100}]");
  CHECK(!is_set(run(first + missed).summary.at("route_time_s")));
}

TEST_CASE("a region's edge is included when its bound is no exact float") {
  for (const char* x : {"0.1", "0.7"}) {
    const Record r = run("duration_s = 1\nvehicle.x_m = " + std::string(x) + "\n" +
                         region(1, between_x(0.1, 0.7) + "ambient_temp_c = 50"));
    CHECK(r["ambient_temp_c"].back() == 50);
  }
}

TEST_CASE("a route whose speed comes to nothing says so") {
  CHECK(has(run("duration_s = 1\n" + route({{5, 0}}, "mode = 'ManualTuning'\np_gain = 0")).log,
            "Warn: the route's speed comes to 0 rpm"));
}

}  // namespace
}  // namespace simrun::test
