// Delimited text with its headings, units, numbers and times, as both of its main readers take it.
#include <algorithm>
#include <cmath>

#include "models/calibration/cycler_log.hpp"
#include "models/control/profile/drive_cycle.hpp"
#include "tests/fuzz/fuzz.hpp"

// Also links: engine/input/table_sheets.cpp

namespace simrun {
namespace {

void fuzz_table(std::string_view bytes) {
  Warnings warnings;
  const auto is_finite = [](double value) { return std::isfinite(value); };
  try {
    const DriveCycle cycle = read_drive_cycle(bytes, "f", {.needs_grade = true}, warnings);
    require(cycle.time_s.front() == 0 && std::ranges::is_sorted(cycle.time_s),
            "time runs on from 0");
    require(cycle.speed.size() == cycle.time_s.size(), "each time has a speed");
    for (const auto& values : {cycle.time_s, cycle.speed, cycle.grade_percent}) {
      require(std::ranges::all_of(values, is_finite), "all values are finite");
    }
  } catch (const InputError&) {
    const fit::CyclerLog log = fit::read_cycler_log(bytes, "f", {}, warnings);
    require(std::ranges::is_sorted(log.samples, {}, &fit::Sample::time_s), "time never falls");
    require(is_finite(log.samples.back().drawn_ah), "the charge is finite");
  }
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_table);
