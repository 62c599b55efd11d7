// Whole scenarios from a seed, each with its files and a small sweep. recipes.hpp says how to teach
// the generator a new model, message or key.
#pragma once

#include "tests/support/runs.hpp"

namespace simrun::test {

struct RandomScenario {
  std::string toml;
  Files files;

  /// Writes scenario.toml and the files into that folder, which is made if it is missing.
  void write_to(const std::string& folder) const;
};

/// It depends on the seed, the recipes and the schema, and never on the result of a run.
RandomScenario generate_scenario(std::uint64_t seed);

/// A vehicle with mass that mostly stands or holds its speed, and a sweep of it.
RandomScenario generate_cruise(std::uint64_t seed);

}  // namespace simrun::test
