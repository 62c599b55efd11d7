#include "engine/simulation/run.hpp"

#include <fmt/core.h>

#include <cmath>

namespace simrun {

Run::Run(const Simulator& simulator, const Scenario& scenario, std::vector<Listener*> listeners,
         Rows rows)
    : scenario_(scenario),
      has_rows_(rows == Rows::Record),
      scheduler_(simulator),
      lane_(simulator.equations(scenario),
            has_rows_ ? simulator.equations(scenario).recording
                      : simulator.equations(scenario).scalar,
            memo_),
      recorder_(scenario, scheduler_.signals(),
                scheduler_.plant().first(simulator.equations(scenario).signals),
                std::move(listeners)) {
  scheduler_.start(scenario, &recorder_);
  recorder_.add_row();
  note_failure();
  if (failure_.empty()) scheduler_.deliver_events();
}

void Run::advance(Tick steps) {
  while (steps > 0 && !is_over()) {
    const Tick room = has_rows_ ? static_cast<Tick>(recorder_.room()) : longest_stretch_ticks;
    const Tick taken = step_plant(std::min({steps, room, scheduler_.quiet_ticks()}));
    steps -= taken;
    if (has_rows_) {
      recorder_.add_stepped_rows(taken);
      scheduler_.shared().announce_steps(recorder_, tick() + 1, taken);
    }
    if (lane_.is_finite(0)) {
      scheduler_.finish_steps(taken);
    } else {
      scheduler_.abandon_steps(taken);
    }
    if (has_rows_) recorder_.close_row();
    note_failure();
    if (failure_.empty()) scheduler_.deliver_events();
  }
}

// Stops early at the step that leaves a band, or makes a signal non-finite.
Tick Run::step_plant(Tick most) {
  lane_.load(0, scheduler_);
  Tick taken = lane_.advance(most, recorder_.free_rows());
  if (!lane_.is_finite(0)) [[unlikely]] {
    lane_.load(0, scheduler_);
    taken = 0;
    do {
      taken += lane_.advance(1, has_rows_ ? recorder_.free_rows() + taken : nullptr);
    } while (lane_.is_finite(0));
  }
  lane_.store(0, scheduler_);
  return taken;
}

void Run::note_failure() {
  const std::vector<Quantity>& signals = scenario_.schema->signals;
  for (std::size_t index = 0; index < signals.size(); ++index) {
    if (std::isfinite(signal(index)) || !scenario_.has(signals[index])) continue;
    failure_ = fmt::format("{} became {} at tick {} ({} s)", signals[index].name,
                           std::isnan(signal(index)) ? "NaN" : "infinite", tick(), signal(0));
    return;
  }
}

Outcome Run::finish() {
  Outcome outcome;
  scheduler_.conclude(outcome);
  if (has_rows_) outcome.digest = recorder_.finish();
  outcome.failure = failure_;
  if (!is_over()) outcome.status = Status::Interrupted;
  if (!failure_.empty()) outcome.status = Status::Failed;
  return outcome;
}

Outcome run_to_end(const Simulator& simulator, const Scenario& scenario,
                   std::vector<Listener*> listeners, Rows rows) {
  Run run(simulator, scenario, std::move(listeners), rows);
  run.advance(never);
  return run.finish();
}

}  // namespace simrun
