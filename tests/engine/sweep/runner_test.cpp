// A sweep can be run on several threads in memory, without any file.
#include "engine/sweep/runner.hpp"

#include <doctest/doctest.h>

#include "engine/sweep/plan.hpp"
#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

// Case k has a resistance of k + 1 milliohms.
constexpr std::size_t resistance_cases = 5000;
constexpr const char* resistance_sweep = R"(
duration_s = 100
[sweep.vary]
"battery.resistance_ohm" = { from = 0.001, to = 5, count = 5000 }
)";

TEST_CASE("run_sweep hands over every case in order, and reports its progress") {
  const SweepPlan plan(simulator(), draft_of(resistance_sweep));
  const BlockLayout layout(plan);
  REQUIRE(layout.blocks() > 1);
  std::atomic<bool> stop = false;
  Numbers resistances;
  Numbers progress;
  const auto keep = [&](const Block& block) {
    const auto column = block.column(BlockLayout::parameter(0));
    resistances.insert(resistances.end(), column.begin(), column.end());
  };
  const auto note = [&](double done, double total) { progress.push_back(done / total); };
  CHECK(run_sweep(plan, layout, {.threads = 3}, stop, keep, note));
  REQUIRE(resistances.size() == resistance_cases);
  for (std::size_t index = 0; index < resistance_cases; index += 97) {
    CHECK_NEAR(resistances[index], 0.001 * static_cast<double>(index + 1), 1e-12);
  }
  CHECK(progress.front() == 0);
  CHECK(progress.back() == 1);
}

TEST_CASE("run_sweep says that it was stopped") {
  const SweepPlan plan(simulator(), draft_of(resistance_sweep));
  const BlockLayout layout(plan);
  std::atomic<bool> stop = false;
  std::size_t blocks = 0;
  CHECK_FALSE(run_sweep(plan, layout, {}, stop, [&](const Block&) {
    ++blocks;
    stop = true;
  }));
  CHECK(blocks == 1);
}

}  // namespace
}  // namespace simrun::test
