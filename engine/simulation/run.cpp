#include "engine/simulation/run.hpp"

#include <algorithm>

#include "engine/scenario/event_reader.hpp"
#include "engine/scenario/faults.hpp"

namespace simrun {

// Models may refer to a long list at any later time, so a run never lets one go.
constexpr std::size_t max_kept_bytes = std::size_t{512} << 20U;

Run::Run(const Simulator& simulator, const Scenario& scenario, std::vector<Listener*> listeners,
         Rows rows)
    : equations_(simulator.equations(scenario)),
      listeners_(std::move(listeners)),
      scheduler_(simulator) {
  if (rows == Rows::Record) {
    recorder_ = std::make_unique<Recorder>(simulator, scenario, state().models, listeners_);
  }
  scheduler_.report_to(listeners_, recorder_.get());
  scheduler_.start(scenario);
}

Run::Run(const Simulator& simulator, const Scenario& scenario, const RunState& state,
         std::vector<Listener*> listeners)
    : equations_(simulator.equations(scenario)),
      listeners_(std::move(listeners)),
      scheduler_(simulator) {
  scheduler_.report_to(listeners_, nullptr);
  scheduler_.resume(scenario, state);
}

void Run::advance(Tick steps) {
  while (steps > 0 && !is_over()) {
    const Tick room = recorder_ ? static_cast<Tick>(recorder_->room()) : longest_stretch_ticks;
    const Stretch taken = step_plant(std::min({steps, room, scheduler_.quiet_ticks()}));
    steps -= taken.steps;
    scheduler_.settle(taken.steps, taken.is_finite);
  }
}

// A run on its own needs no lanes: the scalar kernel steps the plant where it lies.
Run::Stretch Run::call_kernel(Tick most, Tick rows_taken) {
  thread_local PowMemo memo;
  RunState& now = scheduler_.state();
  Job<Band> job{now.models.plant().data(), now.alarms.bands(), now.checks.followed(), &memo,
                recorder_ ? recorder_->free_rows() + rows_taken : nullptr};
  const Tick steps = (recorder_ ? equations_.recording : equations_.scalar).advance(job, most);
  return {steps, job.broken == 0};
}

// It stops early at the step that leaves a band, or that makes a signal non-finite. The kernel
// notices the latter only at the end, so such a stretch is taken again one step at a time.
Run::Stretch Run::step_plant(Tick most) {
  if (most == 1) return call_kernel(1, 0);
  RunState& now = scheduler_.state();
  const std::span<double> plant = now.models.plant().first(equations_.state_end);
  const std::span<Band> extremes = now.checks.followed();
  std::array<double, ValueSet::capacity> plant_before;
  std::ranges::copy(plant, plant_before.begin());
  extremes_before_.assign(extremes.begin(), extremes.end());
  if (const Stretch taken = call_kernel(most, 0); taken.is_finite) return taken;

  std::copy_n(plant_before.begin(), plant.size(), plant.begin());
  std::ranges::copy(extremes_before_, extremes.begin());
  Tick steps = 0;
  while (call_kernel(1, steps++).is_finite) {
  }
  return {steps, false};
}

void Run::validate(const Envelope& envelope) const {
  if (is_over()) throw InputError("the run is over");
  const Scenario& scenario = scheduler_.scenario();
  const Schema& schema = *scenario.schema;
  const MessageSpec& message = schema.message(envelope.id);
  if (message.info.direction != Direction::Inbound) {
    throw InputError(fmt::format("only models send {}", message.info.name));
  }
  if (const std::string why = why_unreceived(message, scenario); !why.empty()) {
    throw InputError(why);
  }
  if (envelope.pages > 1 &&
      state().kept_bytes + envelope.pages * message.type->size > max_kept_bytes) {
    throw InputError("the run holds as many long lists as it can");
  }
  try {
    if (message.check != nullptr) message.check(envelope.payloads, envelope.pages);
    if (const auto* fault = envelope.as<MessageFault>()) target_of(*fault, schema);
    if (const auto* change = envelope.as<SetParameter>()) {
      Scenario changed = scheduler_.changed_scenario();
      change_of(*change, changed).apply(changed.tables);
      changed.validate_models();
    }
  } catch (const KeyError& error) {
    throw InputError(error.key + ": " + error.what());
  }
}

Outcome Run::finish() {
  Outcome outcome;
  scheduler_.conclude(outcome);
  if (recorder_) outcome.digest = recorder_->finish();
  return outcome;
}

Outcome run_to_end(const Simulator& simulator, const Scenario& scenario,
                   std::vector<Listener*> listeners, Rows rows) {
  Run run(simulator, scenario, std::move(listeners), rows);
  run.advance(never);
  return run.finish();
}

}  // namespace simrun
