// The fit's long spans give what the simulator's ticks give.
#include "models/calibration/cell_response.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>

#include "engine/scenario/scenario.hpp"
#include "tests/support/runs.hpp"

namespace simrun::fit {
namespace {

TEST_CASE("cell response: spans agree with the simulator on a cell that has every term") {
  const std::string toml = R"(
      battery = {model = 'circuit', initial_soc_percent = 90}
      profile = {file = 'i.csv', current = 'I'}
      environment.ambient_temp_c = 5
      thermal.battery_cooling_per_s = 0.002
      [cell]
      ocv_v = [3, 3.6, 4.1]
      max_voltage_v = 5
      activation_k = 2500
      fixed_resistance_share = 0.3
      resistance_factor = [2, 1, 1.3]
      diffusion_percent_per_a = 3
      diffusion_time_s = 400
      diffusion_activation_k = 4000
      diffusion_factor = [3, 1, 0.7]
      max_diffusion_percent = 12
      rc = [{resistance_ohm = 0.01, time_constant_s = 4, resistance_factor = [4, 1, 1]},
            {resistance_ohm = 0.02, time_constant_s = 150, activation_k = 3000}])";
  Discharge discharge{.ambient_c = 5};
  std::string csv = "time_s,I (A)\n";
  for (int second = 0; second <= 2400; ++second) {
    Sample sample{1.0 * second, 2.5 + 3 * std::sin(second / 7.0) * std::cos(second / 90.0), 4};
    if (second > 0) {
      const Sample& last = discharge.samples.back();
      sample.drawn_ah = last.drawn_ah + (last.current_a + sample.current_a) / 7200;
    }
    discharge.samples.push_back(sample);
    csv += fmt::format("{},{}\n", second, sample.current_a);
  }
  const test::Files files{{"i.csv", csv}};
  const test::Record ticks = test::run(toml, files);
  CellTrials trials(Trace(discharge, 400));
  const std::vector<Response> spans =
      trials.respond({test::scenario_of(toml, files).params<CellParams>(), 0.002}, 0.25);

  REQUIRE(spans.size() > 300);
  for (std::size_t index = 0; index < spans.size(); ++index) {
    const auto tick = static_cast<std::size_t>(100 * trials.trace().spans[index].last.time_s);
    CHECK_NEAR(spans[index].voltage_v, ticks["voltage_v"][tick], 0.003);
    CHECK_NEAR(spans[index].temp_c, ticks["battery_temp_c"][tick], 0.1);
  }
}

}  // namespace
}  // namespace simrun::fit
