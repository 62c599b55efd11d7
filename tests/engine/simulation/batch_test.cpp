// Whatever is done to a Batch, each case must have the bits of a Simulation that is treated alike.
#include "engine/simulation/batch.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <numeric>

#include "cli/simulation.hpp"
#include "engine/sweep/plan.hpp"
#include "models/physics/drive_shortcut.hpp"
#include "tests/support/dice.hpp"
#include "tests/support/random_scenarios/generator.hpp"
#include "tests/support/sanitized.hpp"

namespace simrun::test {
namespace {

using CaseIndices = std::vector<std::size_t>;

// A batch, and beside it a Simulation for each case.
class Twins {
 public:
  Twins(const std::vector<Scenario>& scenarios, Target target)
      : batch(simulator(), scenarios, drive_shortcut, target), all(scenarios.size()) {
    std::iota(all.begin(), all.end(), 0);
    for (const Scenario& scenario : scenarios) {
      starts_.emplace_back(simulator(), std::make_shared<const Scenario>(scenario));
    }
    singles_ = starts_;
  }

  void step(Tick ticks) {
    batch.step(ticks);
    for (Simulation& single : singles_) single.step(ticks);
  }

  void drive(const CaseIndices& cases, const std::vector<simrun::Drive>& commands) {
    batch.command(cases, std::as_bytes(std::span(commands)));
    for (std::size_t at = 0; at < cases.size(); ++at) {
      if (!singles_[cases[at]].is_over()) singles_[cases[at]].send(commands[at]);
    }
  }

  template <class Message>
  void send(const CaseIndices& cases, const Message& message) {
    batch.send(cases, std::vector(cases.size(), Envelope::of(message)));
    for (const std::size_t index : cases) {
      if (!singles_[index].is_over()) singles_[index].send(message);
    }
  }

  void reset(const CaseIndices& cases) {
    batch.reset(cases);
    for (const std::size_t index : cases) singles_[index] = starts_[index];
  }

  void copy(const CaseIndices& sources, const CaseIndices& cases) {
    batch.copy(sources, cases);
    const std::vector<Simulation> before = singles_;
    for (std::size_t at = 0; at < cases.size(); ++at) singles_[cases[at]] = before[sources[at]];
  }

  /// Says what differs first. Reading signals leaves the shortcut open, unlike reading outcomes.
  [[nodiscard]] std::string signal_difference() const {
    const std::vector<Quantity>& signals = simulator().schema.signals;
    std::vector<double> values(all.size());
    for (std::size_t signal = 0; signal < signals.size(); ++signal) {
      batch.read(signal, values);
      for (const std::size_t index : all) {
        const Simulation& single = singles_[index];
        const double wanted =
            single.scenario().has(signals[signal]) ? single.signal(signal) : unset;
        if (same(values[index], wanted) && batch.is_over(index) == single.is_over()) continue;
        return fmt::format("case {} at tick {}: {} is {}, not {}", index, single.tick(),
                           signals[signal].name, values[index], wanted);
      }
    }
    return "";
  }

  std::string outcome_difference() {
    const auto are_alike = [](const CheckResult& a, const CheckResult& b) {
      return a.passed == b.passed && same(a.value, b.value);
    };
    for (const std::size_t index : all) {
      const Outcome found = batch.outcome(index);
      const Outcome wanted = singles_[index].outcome();
      if (found.status != wanted.status || found.failure != wanted.failure ||
          found.ticks != wanted.ticks ||
          !std::equal(found.summary.begin(), found.summary.end(), wanted.summary.begin(), same) ||
          !std::equal(found.checks.begin(), found.checks.end(), wanted.checks.begin(), are_alike)) {
        return fmt::format("the outcome of case {} at tick {}", index, wanted.ticks);
      }
    }
    return "";
  }

  Batch batch;
  CaseIndices all;

 private:
  std::vector<Simulation> starts_;
  std::vector<Simulation> singles_;
};

// The valid cases of the scenario's sweep that are of one kind, repeated up to `count`.
std::vector<Scenario> random_batch_cases(int seed, std::size_t count) {
  const RandomScenario random = generate_scenario(seed);
  const SweepPlan plan(simulator(), draft_of(random.toml, random.files));
  std::vector<Scenario> cases{plan.sample()};
  for (std::size_t index = 0; index < std::min<std::size_t>(plan.cases(), 4); ++index) {
    if (!plan.is_valid(index)) continue;
    const Scenario scenario = plan.compile_case(index);
    if (&simulator().equations(scenario) == &simulator().equations(cases[0])) {
      cases.push_back(scenario);
    }
  }
  for (std::size_t index = 0; cases.size() < count; ++index) cases.push_back(cases[index]);
  return cases;
}

void act_at_random(Twins& twins, Dice& dice) {
  CaseIndices some;
  CaseIndices sources;
  for (const std::size_t index : twins.all) {
    if (dice.one_in(2)) continue;
    some.push_back(index);
    sources.push_back(dice.whole(0, static_cast<int>(twins.all.size()) - 1));
  }
  const int action = dice.whole(0, 29);
  if (action == 0) return twins.reset(some);
  if (action == 1) return twins.copy(sources, some);
  if (action == 2) return twins.send(some, Steering{.yaw_rate_rad_s = dice.real(-1, 1)});
  if (action == 3) return twins.send(some, MotorRamp{.duration_us = 330'000, .to_rpm = 77.7});
  if (action < 7) return;
  const CaseIndices& driven = action < 12 ? some : twins.all;
  std::vector<simrun::Drive> commands(driven.size());
  for (simrun::Drive& command : commands) {
    const double most_mps = dice.one_in(20) ? 100 : 2;
    command = {dice.one_in(8) ? -0.0 : dice.real(-most_mps / 2, most_mps),
               dice.one_in(3) ? -0.0 : dice.real(-2, 2)};
  }
  twins.drive(driven, commands);
}

TEST_CASE("batch: each case of a random scenario equals its own Simulation") {
  constexpr int seeds = is_sanitized ? 14 : 140;
  std::size_t shortcuts = 0;
  std::size_t finished = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto target = static_cast<Target>(seed % (static_cast<int>(widest_target()) + 1));
    Twins twins(random_batch_cases(seed, seed % 20 < 3 ? max_lanes + 3 : 5), target);
    const Tick length = twins.batch.scenario(0).ticks();
    for (int round = 0; round < 60; ++round) {
      CAPTURE(round);
      act_at_random(twins, dice);
      twins.step(dice.one_in(4) ? dice.whole(0, static_cast<int>(length / 6)) : dice.whole(0, 3));
      REQUIRE(twins.signal_difference() == "");
      if (dice.one_in(20)) REQUIRE(twins.outcome_difference() == "");
    }
    finished += twins.batch.size() - twins.batch.running();
    twins.step(never);
    REQUIRE(twins.signal_difference() == "");
    REQUIRE(twins.outcome_difference() == "");
    shortcuts += twins.batch.shortcuts_taken();
  }
  if (is_sanitized) return;  // So few seeds say little about what the scenarios reach.
  CHECK(shortcuts > seeds * 20);
  CHECK(finished > seeds / 2);
}

TEST_CASE("batch: a case breaks down at its own tick, and its neighbours go on") {
  // A step adds 1e304 m for each rpm, and a double ends at 1.798e308.
  std::vector<Scenario> cases;
  for (const int rpm : {100, 0, 50}) {
    cases.push_back(scenario_of("duration_s = 9\nvehicle.mps_per_rpm = 1e306\n" + hold(0, rpm, 9)));
  }
  Twins twins(cases, widest_target());
  twins.step(500);
  CHECK(twins.batch.tick(0) == 180);
  CHECK(twins.batch.tick(1) == 500);
  CHECK(twins.batch.tick(2) == 360);
  CHECK(twins.batch.breakdowns() == 2);
  CHECK(twins.signal_difference() == "");
  CHECK(twins.outcome_difference() == "");
}

}  // namespace
}  // namespace simrun::test
