#include "tests/support/random_scenarios/generator.hpp"

#include <filesystem>
#include <fstream>

#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {

void RandomScenario::write_to(const std::string& folder) const {
  std::filesystem::create_directories(folder);
  Files all = files;
  all["scenario.toml"] = toml;
  for (const auto& [name, bytes] : all) {
    std::ofstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file.open(std::filesystem::path(folder) / name, std::ios::binary);
    file << bytes;
    file.close();
  }
}

RandomScenario generate_scenario(std::uint64_t seed) {
  Sketch sketch(seed);
  add_vehicle(sketch);
  add_drive(sketch);
  for (int count = sketch.dice.whole(0, 4); count > 0; --count) add_incident(sketch);
  for (int count = sketch.dice.whole(0, 3); count > 0; --count) add_fault(sketch);
  add_stops_and_checks(sketch);
  if (sketch.dice.one_in(4)) {
    sketch.turn_late();
    for (int count = sketch.dice.whole(1, 3); count > 0; --count) {
      (sketch.dice.one_in(2) ? add_incident : add_fault)(sketch);
    }
    add_stops_and_checks(sketch);
  }
  const std::string sweep = sketch.is_late ? late_sweep(sketch) : any_sweep(sketch);
  return {sketch.toml() + sweep, sketch.files};
}

}  // namespace simrun::test
