// However a random scenario is run, the results must agree bit for bit.
//
//   SIMRUN_RANDOM_SEEDS=N       tries N scenarios, if that is more than usual
//   SIMRUN_RANDOM_FOLDER=DIR    also writes each to DIR/<seed>/scenario.toml, with its files
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>
#include <cstdlib>
#include <optional>
#include <set>

#include "engine/fields/value.hpp"
#include "engine/simulation/run.hpp"
#include "engine/simulation/snapshot.hpp"
#include "engine/sweep/worker.hpp"
#include "tests/engine/simulation/report_readers.hpp"
#include "tests/support/dice.hpp"
#include "tests/support/random_scenarios/generator.hpp"
#include "tests/support/sanitized.hpp"

namespace simrun::test {
namespace {

constexpr int usual_seeds = 140;

int seed_count() {
  const char* wanted = std::getenv("SIMRUN_RANDOM_SEEDS");
  if (wanted != nullptr) return std::max(std::stoi(wanted), usual_seeds);
  return is_sanitized ? usual_seeds / 10 : usual_seeds;
}

/// From one step to some hundreds, and short ones as often as long ones.
Tick random_piece(Dice& dice) { return dice.whole(1, 1 << dice.whole(0, 9)); }

Outcome run_in_pieces(const Scenario& scenario, Dice& dice, Rows rows) {
  Run run(simulator_with_readers(), scenario, {}, rows);
  while (!run.is_over()) run.advance(random_piece(dice));
  return run.finish();
}

// The first run is gone before the second begins, so that no address in a state could still work.
Outcome run_restored(const Scenario& scenario, Dice& dice) {
  auto first = std::make_unique<Run>(simulator_with_readers(), scenario, std::vector<Listener*>{},
                                     Rows::Skip);
  first->advance(dice.whole(0, static_cast<int>(scenario.ticks())));
  const std::vector<std::byte> bytes =
      save_state(simulator_with_readers(), scenario, first->state());
  first.reset();
  Run second(simulator_with_readers(), scenario,
             restore_state(simulator_with_readers(), scenario, bytes));
  second.advance(never);
  return second.finish();
}

struct WayToRun {
  const char* name;
  Outcome (*run)(const Scenario& scenario, Dice& dice);
};

// Each is compared with the recorded run. A new way to run a scenario needs only an entry here.
constexpr WayToRun ways_to_run[] = {
    {"saved and restored", run_restored},
    {"without rows",
     [](const Scenario& scenario, Dice& /*dice*/) {
       return run_to_end(simulator_with_readers(), scenario, {}, Rows::Skip);
     }},
    {"recorded in pieces", [](const Scenario& scenario,
                              Dice& dice) { return run_in_pieces(scenario, dice, Rows::Record); }},
    {"in pieces without rows",
     [](const Scenario& scenario, Dice& dice) {
       return run_in_pieces(scenario, dice, Rows::Skip);
     }},
};

/// Keeps the first value that is not as in the recorded run.
class FirstDifference {
 public:
  void compare(std::string_view what, double found, double wanted) {
    if (!same(found, wanted)) compare(what, text(found), text(wanted));
  }

  void compare(std::string_view what, std::string_view found, std::string_view wanted) {
    if (found == wanted || !description.empty()) return;
    description = fmt::format("{} is '{}', not '{}'", what, found, wanted);
  }

  std::string description;
};

std::string difference_of_outcome(const Outcome& found, const Outcome& recorded) {
  FirstDifference first;
  first.compare("the status", name_of(found.status), name_of(recorded.status));
  first.compare("the failure", found.failure, recorded.failure);
  first.compare("the last tick", std::to_string(found.ticks), std::to_string(recorded.ticks));
  for (std::size_t key = 0; key < recorded.summary.size(); ++key) {
    first.compare(simulator_with_readers().schema.summary[key].name, found.summary.at(key),
                  recorded.summary[key]);
  }
  for (std::size_t check = 0; check < recorded.checks.size(); ++check) {
    const CheckResult& result = found.checks.at(check);
    first.compare("a check's value", result.value, recorded.checks[check].value);
    first.compare("a check's verdict", result.passed, recorded.checks[check].passed);
  }
  if (!found.digest.empty()) first.compare("the digest", found.digest, recorded.digest);
  return first.description;
}

/// A case of a sweep, run by itself.
struct SingleCase {
  std::optional<Scenario> scenario;  ///< none if it was refused
  std::string refusal;
  Outcome recorded;
};

SingleCase run_single_case(const SweepPlan& plan, std::size_t index) {
  SingleCase single;
  try {
    single.scenario = plan.compile_case(index);
    single.recorded = run_to_end(simulator_with_readers(), *single.scenario);
  } catch (const InputError& error) {
    single.refusal = error.what();
  }
  return single;
}

std::string difference_of_row(const BlockLayout& layout, Block& block, std::size_t index,
                              const SingleCase& single) {
  const auto cell = [&](std::size_t column) { return block.cell(column, index); };
  std::string failure;
  for (const CaseFailure& one : block.failures) {
    if (one.index == index) failure += one.reason;
  }
  if (!single.scenario) {
    // The single run adds file and line to the reason.
    if (!failure.empty() && cell(layout.passed()) == 0) return "";
    return "it ran, though alone it is refused: " + single.refusal;
  }

  const Outcome& recorded = single.recorded;
  FirstDifference first;
  first.compare("the failure", failure, recorded.failure);
  if (recorded.status != RunStatus::Failed) {
    for (std::size_t column = 0; column < layout.summary_keys.size(); ++column) {
      const std::size_t key = layout.summary_keys[column];
      first.compare(simulator_with_readers().schema.summary[key].name, cell(layout.summary(column)),
                    recorded.summary[key]);
    }
    for (std::size_t check = 0; check < layout.checks; ++check) {
      const double value = recorded.checks[check].value;
      first.compare("a check's value", cell(layout.check_value(check)), value);
      first.compare("a check's margin", cell(layout.check_margin(check)),
                    single.scenario->checks[check].margin(value, single.scenario->ticks()));
    }
  }
  first.compare("the verdict", cell(layout.passed()), recorded.passed());
  return first.description;
}

/// Only the recorded run makes every report. The others make those that the chosen models read.
SweepPlan plan_with_readers(const RandomScenario& random, Dice& dice) {
  const int chosen = dice.one_in(3) ? 0 : dice.whole(1, (1 << sensor_report_count) - 1);
  return {simulator_with_readers(), draft_of(random.toml + readers_table(chosen), random.files)};
}

/// For each case, a line for each way of running it that disagrees with its recorded run.
std::vector<std::string> disagreements(const RandomScenario& random, Dice dice) {
  const SweepPlan plan = plan_with_readers(random, dice);
  std::vector<std::string> lines(plan.cases());
  const auto note = [&](std::size_t index, std::string_view way, const std::string& difference) {
    if (!difference.empty())
      lines[index] += fmt::format("case {}, {}: {}\n", index, way, difference);
  };

  std::vector<SingleCase> singles;
  for (std::size_t index = 0; index < plan.cases(); ++index) {
    const SingleCase& single = singles.emplace_back(run_single_case(plan, index));
    if (!single.scenario) continue;
    for (const WayToRun& way : ways_to_run) {
      note(index, way.name,
           difference_of_outcome(way.run(*single.scenario, dice), single.recorded));
    }
  }

  const BlockLayout layout(plan);
  for (int number = 0; number <= static_cast<int>(widest_target()); ++number) {
    const auto target = static_cast<Target>(number);
    const std::string way = fmt::format("swept on {}", name_of(target));
    SweepWorker worker(plan, layout, target);
    for (std::size_t block_number = 0; block_number < layout.blocks(); ++block_number) {
      Block block(layout, block_number);
      REQUIRE(worker.run(block, std::atomic{false}));
      for (std::size_t index = block.first; index < block.end(); ++index) {
        note(index, way, difference_of_row(layout, block, index, singles[index]));
      }
    }
  }
  return lines;
}

/// The models, inbound messages and keys that a scenario uses or, without one, all that there are.
std::set<std::string> features(const Scenario* scenario = nullptr, const Node* root = nullptr) {
  const Schema& schema = simulator().schema;
  const bool wants_all = scenario == nullptr;
  std::set<std::string> names;
  for (std::size_t model = 0; model < schema.models.size(); ++model) {
    if (!wants_all && !scenario->used[model]) continue;
    names.insert(fmt::format("the model {}", schema.models[model].name));
  }
  const Node* events = wants_all ? nullptr : root->find("event");
  for (const MessageSpec& message : schema.messages) {
    const auto sends_it = [&](const Node& one) {
      return one.find("send")->text == message.info.name;
    };
    const bool is_sent =
        events != nullptr && std::any_of(events->items.begin(), events->items.end(), sends_it);
    if (message.info.direction != Direction::Inbound || !(wants_all || is_sent)) continue;
    names.insert(fmt::format("the message {}", message.info.name));
  }
  for (const TableSpec& table : schema.tables) {
    if (!table.model) continue;
    const Node* given = wants_all ? nullptr : root->find(table.info.name);
    for (const Field& field : table.type->fields) {
      const bool is_given =
          given != nullptr && (!field.name_key.empty() || given->find(field.name) != nullptr);
      if (is_count(*table.type, field) || !(wants_all || is_given)) continue;
      names.insert(fmt::format("the key {}.{}", table.info.name, field.name));
    }
  }
  return names;
}

double summary_value(const Outcome& outcome, std::string_view name) {
  const std::vector<Quantity>& keys = simulator_with_readers().schema.summary;
  const auto is_it = [&](const Quantity& key) { return key.name == name; };
  return outcome.summary.at(std::find_if(keys.begin(), keys.end(), is_it) - keys.begin());
}

TEST_CASE("random scenarios use every model, inbound message and key" *
          doctest::skip(is_sanitized)) {
  std::set<std::string> missing = features();
  for (int seed = 0; seed < usual_seeds; ++seed) {
    CAPTURE(seed);
    const RandomScenario random = generate_scenario(seed);
    Draft draft = draft_of(random.toml, random.files);
    draft.root.take("sweep");
    const Scenario scenario = compile(simulator().schema, draft);
    for (const std::string& name : features(&scenario, &draft.root)) missing.erase(name);
  }
  for (const std::string& name : missing) {
    FAIL_CHECK("no scenario has ", name, "; see tests/support/random_scenarios/recipes.hpp");
  }
  CHECK(missing.empty());
}

TEST_CASE("random scenarios move, and some empty their pack, overheat, arrive or stop early" *
          doctest::skip(is_sanitized)) {
  std::map<std::string, int> counts;
  for (int seed = 0; seed < usual_seeds; ++seed) {
    CAPTURE(seed);
    const RandomScenario random = generate_scenario(seed);
    const SweepPlan plan(simulator(), draft_of(random.toml, random.files));
    const Outcome outcome = run_to_end(simulator(), plan.sample(), {}, Rows::Skip);
    counts["moved"] += summary_value(outcome, "distance_m") > 0.5;
    counts["emptied"] += !std::isnan(summary_value(outcome, "battery_empty_s"));
    counts["overheated"] += !std::isnan(summary_value(outcome, "overheated_s"));
    counts["arrived"] += !std::isnan(summary_value(outcome, "route_time_s"));
    counts["charged"] += summary_value(outcome, "charged_j") > 0;
    counts["lapped"] += summary_value(outcome, "laps") > 0;
    counts["stopped"] += outcome.ticks < plan.sample().ticks();
    counts["passed"] += !outcome.checks.empty() && outcome.passed();
    counts["failed"] += !outcome.passed();
  }
  CHECK(counts["moved"] >= usual_seeds * 2 / 3);
  for (const auto& count : counts) {
    CAPTURE(count.first);
    CHECK(count.second >= usual_seeds / 30);
  }
}

TEST_CASE("each sensor's report is read in some random scenarios" * doctest::skip(is_sanitized)) {
  std::map<std::string_view, int> counts;
  for (int seed = 0; seed < usual_seeds; ++seed) {
    Dice dice(seed);
    const SweepPlan plan = plan_with_readers(generate_scenario(seed), dice);
    const Outcome outcome = run_to_end(simulator_with_readers(), plan.sample(), {}, Rows::Skip);
    SensorReports::for_each([&]<class Report>() {
      counts[Report::info.name] += summary_value(outcome, Report::info.name) > 0;
    });
  }
  for (const auto& count : counts) {
    CAPTURE(count.first);
    CHECK(count.second >= usual_seeds / 30);
  }
}

TEST_CASE("a drive that is repeated gives the bits of one that is worked out at every step") {
  for (int seed = 0; seed < seed_count(); ++seed) {
    const RandomScenario random = generate_cruise(seed);
    CAPTURE(random.toml);
    for (const std::string& line : disagreements(random, Dice(seed))) REQUIRE(line == "");
  }
}

TEST_CASE("random scenarios give the same bits however they are run") {
  const char* folder = std::getenv("SIMRUN_RANDOM_FOLDER");
  const int seeds = seed_count();
  std::size_t cases = 0;
  std::size_t differing_cases = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    const RandomScenario random = generate_scenario(seed);
    if (folder != nullptr) random.write_to(fmt::format("{}/{}", folder, seed));
    std::vector<std::string> lines;
    CHECK_NOTHROW(lines = disagreements(random, Dice(seed)));
    const std::size_t count = lines.size();
    std::erase(lines, "");
    cases += count;
    differing_cases += lines.size();
    if (lines.empty()) continue;
    FAIL_CHECK(lines.size(), " of ", count, " cases differ. The first:\n", lines[0]);
  }
  INFO("of ", cases, " cases; set SIMRUN_RANDOM_FOLDER to get the scenarios");
  CHECK(differing_cases == 0);
}

}  // namespace
}  // namespace simrun::test
