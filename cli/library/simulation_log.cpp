// A simulation records no rows. Its log comes from running its scenario again, with all that it was
// sent as events. So stepping stays quick, a copy has its whole past, and the log replays.
#include <bit>

#include "cli/library/simulation_parts.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/recording.hpp"
#include "engine/store/run_to_file.hpp"

namespace simrun {
namespace {

[[noreturn]] void refuse_log(std::string_view cause) {
  throw InputError(fmt::format("cannot write the log: {}", cause));
}

Scenario with_events(const Scenario& scenario, const Correspondence& mail, const Run& run) {
  constexpr auto too_many = "the simulation was sent more messages than a scenario can hold";
  if (!mail.is_kept) refuse_log("this simulation was told to keep no messages");
  if (mail.has_lost_sent) refuse_log(too_many);
  if (run.tick() == 0 && !run.is_over()) refuse_log("the simulation has not taken a step yet");
  const Source& source = *scenario.source;
  Recording recording({parse_toml(source.toml, Origin::named(scenario.name)), source.inputs},
                      scenario);
  mail.sent.for_each([&](Tick tick, const Envelope& envelope) {
    if (!recording.add(tick, to_event(scenario.schema->message(envelope.id), envelope))) {
      refuse_log(too_many);
    }
  });
  if (!run.is_over()) recording.close(run.tick());
  try {
    return compile(*scenario.schema, recording.draft());
  } catch (const InputError& error) {
    // A sent change may have contradicted a later event, which also failed the simulation.
    refuse_log(run.state().failure.empty() ? error.what() : run.state().failure);
  }
}

bool ends_alike(const Simulator& simulator, const Scenario& scenario, const Run& run) {
  Run again(simulator, scenario, {}, Rows::Skip);
  again.advance(never);
  for (std::size_t index = 0; index < simulator.signals.size(); ++index) {
    if (!scenario.has(simulator.schema.signals[index])) continue;
    const auto bits = [&](const Run& one) {
      return std::bit_cast<std::uint64_t>(one.signal(index));
    };
    if (bits(again) != bits(run)) return false;
  }
  return true;
}

}  // namespace

Outcome Simulation::write_log(const std::filesystem::path& file) const {
  if (scenario().source->inputs.has_read(file)) {
    refuse_log(file.string() + " is an input of this simulation; name another file");
  }
  const Scenario recorded = with_events(scenario(), parts_->mail, parts_->run);
  require(ends_alike(parts_->simulator, recorded, parts_->run),
          "the scenario and the messages that were sent do not repeat the simulation");
  return run_to_file(parts_->simulator, recorded, file, std::atomic{false}).outcome;
}

}  // namespace simrun
