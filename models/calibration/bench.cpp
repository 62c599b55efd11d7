#include "models/calibration/bench.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/input/toml.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/run.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun::fit {
namespace {

Scenario bench_scenario(const Schema& schema, std::string_view fragment, const Discharge& discharge,
                        double start_percent) {
  std::string table = "time_s,current_a\n";
  for (const Sample& sample : discharge.samples) {
    table += fmt::format("{:.6f},{:.12f}\n", sample.time_s, sample.current_a);
  }
  const std::string text = fmt::format(
      "name = 'bench'\n{}\n[environment]\nambient_temp_c = {}\n"
      "[profile]\nfile = 'discharge.csv'\ncurrent = 'current_a'\n",
      fragment, discharge.ambient_c);
  Draft draft{parse_toml(text, Origin::named("the fitted cell"))};
  draft.root.take("fragment");
  draft.root.find("battery")->set("initial_soc_percent", Node::of_float(start_percent));
  draft.inputs.add("discharge.csv", std::move(table));
  return compile(schema, std::move(draft));
}

std::size_t signal_index(const Schema& schema, std::string_view name) {
  const auto found = std::ranges::find(schema.signals, name, &Quantity::name);
  require(found != schema.signals.end(), "the simulator has a battery");
  return static_cast<std::size_t>(found - schema.signals.begin());
}

Errors errors_of(const Replay& replay, double Response::*modelled, double Sample::*measured) {
  const std::vector<Sample>& samples = replay.discharge->samples;
  const std::vector<double> shares = time_shares(samples);
  double over_time = 0;
  double over_rows = 0;
  double worst = 0;
  for (std::size_t row = 0; row < samples.size(); ++row) {
    const double error = replay.model[row].*modelled - samples[row].*measured;
    over_time += shares[row] * error * error;
    over_rows += error * error / static_cast<double>(samples.size());
    worst = std::max(worst, std::abs(error));
  }
  return {std::sqrt(over_time), std::sqrt(over_rows), worst};
}

}  // namespace

Replay replay_on_bench(const Simulator& simulator, std::string_view fragment,
                       const Discharge& discharge, double start_percent) {
  const Scenario scenario = bench_scenario(simulator.schema, fragment, discharge, start_percent);
  const std::size_t voltage = signal_index(simulator.schema, "voltage_v");
  const std::size_t temperature = signal_index(simulator.schema, "battery_temp_c");
  Run run(simulator, scenario, {}, Rows::Skip);
  Replay replay{&discharge, start_percent};
  Sample last;
  for (const Sample& sample : discharge.samples) {
    // A jump in current shows only once a step has been taken with it.
    const bool jumps = sample.time_s - last.time_s < dt_s && sample.current_a != last.current_a;
    const Tick tick = to_us(sample.time_s) / dt_us + (jumps ? 2 : 0);
    if (tick > run.tick()) run.advance(tick - run.tick());
    replay.model.push_back({run.signal(voltage), run.signal(temperature)});
    last = sample;
  }
  replay.voltage_v = errors_of(replay, &Response::voltage_v, &Sample::voltage_v);
  if (discharge.has_temperature()) {
    replay.temp_k = errors_of(replay, &Response::temp_c, &Sample::temp_c);
  }
  return replay;
}

}  // namespace simrun::fit
