// Time, events, checks and repeatability of a single run.
#include "engine/simulation/run.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "models/messages/environment.hpp"
#include "models/messages/telemetry.hpp"
#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

Drive drive_for(int seed) { return static_cast<Drive>(seed % 4); }

TEST_CASE("time: it rounds to microseconds, then up to a tick") {
  std::string toml = "duration_s = 10.255\n";
  for (const double at_s : {0.07, 0.0700004, 0.0700006, 0.29, 10.26, 10.27}) {
    toml += event(at_s, "StateRequest");
  }
  const Record r = run(toml);
  CHECK(r.ticks == 1026);
  CHECK(r.ticks_of<StateData>() == Ticks{7, 7, 8, 29, 1026});
  CHECK(has(r.warnings, "event[5]"));
  CHECK_FALSE(has(r.warnings, "event[4]"));
}

TEST_CASE("events: each tick delivers in file order, and repeats do not drift") {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    std::string toml = "duration_s = 1\n";
    std::vector<Ticks> ids_each_tick(101);
    for (int id = 0; id < 12; ++id) {
      const int at_ms = dice.whole(0, 200);
      const int every_ms = dice.whole(10, 90);
      const bool repeats = dice.one_in(2);
      const int until_ms = repeats ? at_ms + dice.whole(0, 1200) : at_ms;
      toml += event(at_ms / 1e3, "EnvironmentData", "region_id = " + text(id));
      if (repeats) {
        toml += "every_s = " + text(every_ms / 1e3) + "\nuntil_s = " + text(until_ms / 1e3) + "\n";
      }
      for (int ms = at_ms; ms <= std::min(until_ms, 1000); ms += every_ms) {
        ids_each_tick[(ms + 9) / 10].push_back(id);
      }
    }
    std::vector<Ticks> got(101);
    for (const auto& ack : run(toml).all<EnvironmentAck>())
      got.at(ack.tick).push_back(ack.region_id);
    CHECK(got == ids_each_tick);
  }
}

TEST_CASE("run: seq numbers all messages in the order of their ticks") {
  Dice dice(1);
  const Files files = random_cycles(dice);
  const Record r = run(random_scenario(dice, Drive::Mixed), files);
  std::size_t count = 0;
  for (const auto& [id, table] : r.messages) count += table.seqs.size();
  Ticks ticks(count, -1);
  for (const auto& [id, table] : r.messages) {
    for (std::size_t i = 0; i < table.seqs.size(); ++i) ticks.at(table.seqs[i]) = table.ticks[i];
  }
  CHECK(ticks.at(0) == 0);
  CHECK(std::is_sorted(ticks.begin(), ticks.end()));
}

TEST_CASE("run: neither an earlier run nor pauses change the digest") {
  for (int seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Files files = random_cycles(dice);
    Scenario a = scenario_of(random_scenario(dice, drive_for(seed)), files);
    a.edit_params<RunSettings>().duration_s = 100;  // past the end of the recorder's first block
    const Scenario b = scenario_of(random_scenario(dice, Drive::Mixed), files);
    const std::string digest = run_to_end(simulator(), a).digest;
    CHECK(run_to_end(simulator(), b).digest != digest);
    CHECK(run_to_end(simulator(), a).digest == digest);
    Run paused(simulator(), a);
    while (!paused.is_over()) paused.advance(dice.whole(0, seed < 8 ? 1 : 300));
    CHECK(paused.finish().digest == digest);
  }
}

TEST_CASE("run: one that is finished early counts as interrupted") {
  const Scenario scenario = scenario_of("duration_s = 1");
  Run cut(simulator(), scenario);
  cut.advance(40);
  const Outcome outcome = cut.finish();
  CHECK(outcome.status == RunStatus::Interrupted);
  CHECK(outcome.ticks == 40);
  CHECK_FALSE(outcome.passed());
}

Outcome run_on(Scheduler& scheduler, const Scenario& scenario) {
  PowMemo memo;
  RunState& state = scheduler.state();
  for (scheduler.start(scenario); !scheduler.is_over();) {
    Job<Band> job{state.models.plant().data(), state.alarms.bands(), state.checks.followed(),
                  &memo};
    scheduler.settle(simulator().equations(scenario).scalar.advance(job, scheduler.quiet_ticks()),
                     true);
  }
  Outcome outcome;
  scheduler.conclude(outcome);
  return outcome;
}

TEST_CASE("scheduler: it forgets its earlier runs") {
  Dice dice(2);
  const Files files = random_cycles(dice);
  std::vector<Scenario> scenarios;
  scenarios.reserve(8);
  for (int i = 0; i < 8; ++i) {
    scenarios.push_back(scenario_of(random_scenario(dice, drive_for(i)), files));
  }
  Scheduler scheduler(simulator());
  for (int turn = 0; turn < 40; ++turn) {
    const Scenario& scenario = scenarios[dice.whole(0, 7)];
    const Numbers fresh = run_to_end(simulator(), scenario).summary;
    const Numbers reused = run_on(scheduler, scenario).summary;
    CHECK(std::equal(fresh.begin(), fresh.end(), reused.begin(), reused.end(), same));
  }
}

TEST_CASE("checks and peaks: they equal a search of the rows") {
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Files files = random_cycles(dice);
    std::string toml = random_scenario(dice, drive_for(seed));
    const Record r = run(toml, files);
    const auto highest = [&](const char* name) {
      return *std::max_element(r[name].begin(), r[name].end());
    };
    CHECK(r.summary.at("max_current_a") == highest("current_a"));
    CHECK(r.summary.at("max_motor_temp_c") == highest("motor_temp_c"));
    CHECK(r.summary.at("max_battery_temp_c") == highest("battery_temp_c"));
    CHECK(r.summary.at("min_voltage_v") ==
          *std::min_element(r["voltage_v"].begin(), r["voltage_v"].end()));
    CHECK(r.summary.at("final_y_m") == r["y_m"].back());

    Numbers values;
    std::vector<bool> passed;
    for (int check = 0; check < 12; ++check) {
      const auto& [name, rows] = *std::next(r.signals.begin(), dice.whole(0, 12));
      const int form = dice.whole(0, 4);  // whole run, from, until, both, at
      const int end = static_cast<int>(r.ticks);
      const int first = form == 0 || form == 2 ? 0 : dice.whole(0, end);
      const int last = form < 2 ? end : form == 4 ? first : dice.whole(first, end + 50);
      toml += "[[expect]]\nsignal = '" + name + "'\n";
      if (form == 4) toml += "at_s = " + text(first / 100.0) + "\n";
      if (form == 1 || form == 3) toml += "from_s = " + text(first / 100.0) + "\n";
      if (form == 2 || form == 3) toml += "until_s = " + text(last / 100.0) + "\n";
      const auto [low, high] = std::minmax_element(&rows[first], &rows[std::min(last, end)] + 1);
      const double limit = rows[dice.whole(0, end)];
      const bool is_max = dice.one_in(2);
      toml += (is_max ? "max = " : "min = ") + text(limit) + "\n";
      values.push_back(is_max ? *high : *low);
      passed.push_back(is_max ? *high <= limit : *low >= limit);
    }
    const Record checked = run(toml, files);
    CHECK(checked.check_values == values);
    CHECK(checked.checks_passed == passed);
    CHECK(checked.digest == r.digest);
  }
}

TEST_CASE("checks: equals, time, the summary, and what never happened") {
  const Record r = run(R"(duration_s = 2
    expect = [{summary = 'final_x_m', equals = 1.05, tolerance = 0.06},
              {summary = 'final_x_m', equals = 1.05, tolerance = 0.04},
              {summary = 'route_time_s', max = 1e9},
              {summary = 'battery_empty_s', min = 0},
              {signal = 'motor_rpm', equals = 100, from_s = 0.01, until_s = 1},
              {signal = 'motor_rpm', equals = 100, from_s = 0.01, until_s = 1.01},
              {signal = 'time_s', max = 1.5, until_s = 1.5},
              {signal = 'time_s', max = 1.99},
              {signal = 'time_s', min = 0.5, from_s = 0.5}]
  )" + hold(0, 100, 1));
  CHECK(r.checks_passed == std::vector{true, false, false, false, true, false, true, false, true});
  CHECK(std::isnan(r.check_values[2]));
}

TEST_CASE("run: a state that is not finite stops it, with signal and tick") {
  // Each step adds 1e306 m, and a double ends at 1.798e308.
  const Record far = run("duration_s = 9\nvehicle.mps_per_rpm = 1e306\n" + hold(0, 100, 9));
  CHECK(has(far.failure, "x_m became infinite at tick 180"));
  CHECK(far["x_m"].size() == 181);
  const Record hot = run("duration_s = 9\nbattery.current_exponent = 400\n" + hold(1, 100, 9));
  CHECK(has(hot.failure, "at tick 101"));
  CHECK(has(hot.failure, "current_a"));
}

}  // namespace
}  // namespace simrun::test
