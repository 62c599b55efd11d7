// Each case of a sweep must equal its single run, bit for bit, on every vector target.
#include <doctest/doctest.h>

#include "engine/simulation/run.hpp"
#include "engine/sweep/worker.hpp"
#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

Block swept(const SweepPlan& plan, const BlockLayout& layout, Target target = Target::Baseline) {
  REQUIRE(layout.blocks() == 1);
  Block block(layout, 0);
  CHECK(SweepWorker(plan, layout, target).run(block, std::atomic{false}));
  return block;
}

void check_against_single_runs(const std::string& toml, const Files& files = {}) {
  CAPTURE(toml);
  const SweepPlan plan(simulator(), draft_of(toml, files));
  const BlockLayout layout(plan);
  std::vector<Outcome> singles(plan.cases());
  for (std::size_t index = 0; index < plan.cases(); ++index) {
    singles[index] = run_to_end(simulator(), plan.compile_case(index));
  }
  for (int target = 0; target <= static_cast<int>(widest_target()); ++target) {
    Block block = swept(plan, layout, static_cast<Target>(target));
    std::string differences;
    std::size_t failures = 0;
    for (std::size_t index = 0; index < plan.cases(); ++index) {
      const Outcome& single = singles[index];
      const auto compare = [&](std::size_t column, double wanted) {
        if (same(block.cell(column, index), wanted) || differences.size() > 300) return;
        differences += "case " + std::to_string(index) + " column " + std::to_string(column) +
                       ": " + text(block.cell(column, index)) + " for " + text(wanted) + "\n";
      };
      compare(layout.passed(), single.passed() ? 1 : 0);
      if (single.status == RunStatus::Failed) {
        CHECK(block.failures.at(failures++).reason == single.failure);
        continue;
      }
      for (std::size_t key = 0; key < layout.summary_keys.size(); ++key) {
        compare(layout.summary(key), single.summary[layout.summary_keys[key]]);
      }
      for (std::size_t check = 0; check < layout.checks; ++check) {
        compare(layout.check_value(check), single.checks[check].value);
      }
    }
    INFO("target ", target, "\n", differences);
    CHECK(differences.empty());
    CHECK(block.failures.size() == failures);
  }
}

std::string random_checks(Dice& dice) {
  std::string toml = "[[expect]]\nsummary = 'distance_m'\nmin = 10\n";
  for (int count = dice.whole(0, 3); count > 0; --count) {
    toml += "[[expect]]\nsignal = '";
    toml += simulator().schema.signals[dice.whole(0, 13)].name;
    toml += dice.one_in(2) ? "'\nmin = 0\n" : "'\nmax = 0\n";
    if (dice.one_in(2)) toml += dice.fill("from_s = <0.0:4>\nuntil_s = <4.0:20>\n");
  }
  return toml;
}

std::string random_axes(Dice& dice, Drive drive) {
  std::vector<const char*> axes{"duration_s = [<5.0:30>, <5.0:30>, <5.0:30>]",
                                "'event[0].at_s' = [0, <0.0:2>, <0.0:12>]",
                                "'battery.initial_soc_percent' = [0, <1.0:30>, 100]",
                                "'battery.current_exponent' = {from = 1, to = <1.0:2>, count = 3}",
                                "'battery.stop_when_empty' = [true, false]",
                                "'thermal.motor_cooling_per_s' = [0, <0.0:3>, 100]",
                                "'environment.ambient_temp_c' = [0, <-30.0:40>]",
                                "'vehicle.heading_rad' = [0, <-3.0:3>, <-3.0:3>]",
                                "'vehicle.min_turn_radius_m' = [0, <0.1:1>, <1.0:4>]",
                                "'vehicle.mps_per_rpm' = [<0.002:0.02>, <0.002:0.02>]",
                                "'motor.max_rpm' = [<50:300>, 6000]",
                                "'expect[0].min' = [0, <0.0:40>]"};
  const char* own[] = {
      "'event[0].steps[0].speed_rpm' = [0, <-500:500>]\n"
      "'event[0].steps[0].duration_s' = [<0.0:1>, <1.0:20>]",
      "'profile.file' = ['a.csv', 'b.csv']\n'profile.speed_scale' = [0, 1.5]",
      "'event[0].route[0].target_pos.y' = [0, <-5.0:5>]\n"
      "'event[0].mode' = ['Eco', 'Performance']",
      "'profile.repeat' = [1, 3]\n'event[1].at_s' = [<0.0:9>, <0.0:9>]"};
  std::string toml = "[sweep.vary]\n" + dice.fill(own[static_cast<int>(drive)]) + "\n";
  for (int count = 0; count < 3; ++count) {
    const auto axis = axes.begin() + dice.whole(0, static_cast<int>(axes.size()) - 1);
    toml += dice.fill(*axis) + "\n";
    axes.erase(axis);
  }
  return toml;
}

TEST_CASE("sweep: random cases equal their single runs") {
  for (int seed = 0; seed < 48; ++seed) {
    Dice dice(seed);
    const auto drive = static_cast<Drive>(seed % 4);
    const Files files = random_cycles(dice);
    std::string toml = random_scenario(dice, drive);
    toml += random_checks(dice);
    check_against_single_runs(toml + random_axes(dice, drive), files);
  }
}

TEST_CASE("sweep: a case that breaks down leaves its neighbours alone") {
  check_against_single_runs("duration_s = 30\n" + hold(1, 100, 20) + R"([sweep.vary]
    'vehicle.mps_per_rpm' = [0.01, 1e306, 0.02]
    'battery.current_exponent' = [1.6, 400, 2]
    'thermal.motor_heating_per_rpm' = [0.005, 1e306, 0])");
}

TEST_CASE("sweep: steps may be too long for one duration_us") {
  const std::string start = "duration_s = 4400\n" + hold(0, 100, 4350) + "[sweep.vary]\n";
  for (const char* axis : {"'event[0].steps[0].duration_s' = [10, 4300]",
                           "'event[0].steps[0].duration_s' = [4300, 10]",
                           "'event[0].steps[0].duration_s' = {from = 10, to = 4300, count = 2}",
                           "'event[0].steps[0].duration_s' = [10, 4300]\n"
                           "'event[0].steps[0].speed_rpm' = {from = 10, to = 20, count = 2}"}) {
    CAPTURE(axis);
    CHECK_NOTHROW(check_against_single_runs(start + axis));
  }
}

TEST_CASE("sweep: each case starts where its own first route does") {
  const Files files{{"east.csv", "x_m,y_m\n100,0\n110,0\n120,0\n"},
                    {"north.csv", "x_m,y_m\n0,50\n0,60\n0,70\n"},
                    {"here.csv", "lat,lon\n45,15\n45.0002,15\n"},
                    {"there.csv", "lat,lon\n45.0005,15.0005\n45.0005,15.0008\n"}};
  const auto route = [](double at_s, const std::string& file) {
    return event(at_s, "AutoDriveCommand", "file = '" + file + ".csv'");
  };
  const std::string start = "duration_s = 60\nbattery.resistance_ohm = 0.00001\n";
  const std::string reorder = "[sweep.vary]\n'event[0].at_s' = {from = 1, to = 30, count = 4}";
  check_against_single_runs(start + route(20, "east") + route(10, "north") + reorder, files);
  check_against_single_runs(start + route(20, "here") + route(10, "there") + reorder, files);
  // The route comes late, but the start pose that follows from it does not.
  check_against_single_runs(
      start + route(50, "east") + R"(route_transform = [[1,0,0],[0,1,0],[0,0,1]]
    [sweep.vary]
    'event[0].route_transform[0][2]' = {from = 0, to = 200, count = 16})",
      files);
}

TEST_CASE("sweep: cases that differ only late go on from a shared state") {
  const std::string start = "duration_s = 20\nbattery.resistance_ohm = 0.001\n" + hold(0, 100, 20) +
                            hold(18, 300, 1, 2) +
                            "[[expect]]\nsignal = 'x_m'\nfrom_s = 1\nmax = 20\n[sweep.vary]\n";
  const std::string late = "'event[1].steps[0].speed_rpm' = {from = 0, to = 150, count = 16}\n";
  for (const auto& sweep : std::initializer_list<std::pair<std::string, std::size_t>>{
           {late, 16},
           {late + "'thermal.motor_cooling_per_s' = [0, 1, 2]", 48},
           {late + "'event[0].steps[0].speed_rpm' = [50, 60]\n'expect[0].max' = [5, 50]", 64},
           {late + "'event[1].at_s' = [0, 10, 20]", 32},
           {"'expect[0].max' = {from = 0, to = 30, count = 16}", 16},
           {"'expect[0].until_s' = {from = 15, to = 15.1, count = 16}", 16},
           {"'thermal.motor_cooling_per_s' = {from = 0, to = 1, count = 16}", 0}}) {
    const std::string& axes = sweep.first;
    CAPTURE(axes);
    check_against_single_runs(start + axes);
    const SweepPlan plan(simulator(), draft_of(start + axes));
    const BlockLayout layout(plan);
    Block block(layout, 0);
    SweepWorker worker(plan, layout, Target::Baseline);
    worker.run(block, std::atomic{false});
    CHECK(worker.branched_cases() == sweep.second);
  }
}

TEST_CASE("sweep: the last key varies fastest") {
  const SweepPlan plan(simulator(), draft_of("duration_s = 1\n" + hold(0, 1, 9) + R"([sweep.vary]
    'event[0].steps[0].speed_rpm' = [100, 200]
    duration_s = {from = 1, to = 2, count = 3})"));
  const BlockLayout layout(plan);
  Block block = swept(plan, layout);
  REQUIRE(plan.cases() == 6);
  CHECK(Numbers(block.cells.begin(), block.cells.begin() + 12) ==
        Numbers{100, 100, 100, 200, 200, 200, 1, 1.5, 2, 1, 1.5, 2});
}

TEST_CASE("sweep: a case that contradicts itself fails alone, by name") {
  const SweepPlan plan(simulator(),
                       draft_of("duration_s = 1\n[sweep.vary]\nbattery.min_voltage_v = [13, 10]"));
  const BlockLayout layout(plan);
  Block block = swept(plan, layout);
  REQUIRE(block.failures.size() == 1);
  CHECK(has(block.failures[0].reason, "battery.min_voltage_v"));
  CHECK(block.cell(layout.passed(), 0) == 0);
  CHECK(block.cell(layout.passed(), 1) == 1);
}

TEST_CASE("sweep: bad axes are refused before any case runs") {
  for (const auto& [axis, message] : {std::pair{"'battery.resistence_ohm' = [1]", "resistance_ohm"},
                                      {"'battery.resistance_ohm' = [1, -1]", "resistance_ohm"},
                                      {"'battery.resistance_ohm' = []", "needs a list"},
                                      {"'event[0].steps[0].speed_rpm' = [1, 9.5]", "speed_rpm"},
                                      {"'event[0].steps[0].duration_s' = [1, -1]", "duration_s"},
                                      {"'event[1].at_s' = [1]", "event[1]"},
                                      {"'vehicle.x_m' = {from = 0, to = 1, count = 100000}\n"
                                       "'vehicle.y_m' = {from = 0, to = 1, count = 100000}",
                                       "the limit"}}) {
    const Draft draft = draft_of("duration_s = 1\n" + hold(0, 1, 1) + "[sweep.vary]\n" + axis);
    CHECK_THROWS_WITH_AS(SweepPlan(simulator(), draft), doctest::Contains(message), InputError);
  }
}

}  // namespace
}  // namespace simrun::test
