// The lockstep scheduler of one case. It runs everything but the plant's equations. Its caller
// steps those, alone or in a lane, for as long as the scheduler says that nothing else is due:
//
//   start(scenario);
//   while (!is_over()) { step the plant n <= quiet_ticks() times;  settle(n, ...); }
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "engine/simulation/listener.hpp"
#include "engine/simulation/outcome.hpp"
#include "engine/simulation/port.hpp"

namespace simrun {

class Scheduler {
 public:
  /// `simulator` must outlive it.
  explicit Scheduler(const Simulator& simulator) : simulator_(simulator), context_(simulator) {}
  Scheduler(const Scheduler&) = delete;  // To branch a run, `resume` from its state.
  Scheduler& operator=(const Scheduler&) = delete;

  /// From now on, tells these of every message, and gives `recorder`, if any, every row.
  void report_to(std::span<Listener* const> listeners, Recorder* recorder);

  /// Forgets any earlier run, and settles tick 0. `scenario` must outlive the run.
  void start(const Scenario& scenario);
  /// Goes on from a copy of `state`. Precondition: a run of `scenario` could have reached it.
  void resume(const Scenario& scenario, const RunState& state);

  /// How many steps may pass before something is due, unless a band is left first.
  [[nodiscard]] Tick quiet_ticks() const {
    const RunState& now = state();
    Tick next = std::min(now.timeline.next_tick(*script_), now.faults.next_tick());
    next = std::min(next, std::min(now.alarms.next_tick(), now.checks.next_tick()));
    return std::max<Tick>(std::min(next, last_tick_) - now.tick, 1);
  }

  /// Settles the tick that the plant has reached with `steps` more steps: wakes the models that are
  /// due, closes the row, delivers events, reconfigures, and judges the stop conditions.
  /// A caller who knows that the last step left no band can say so, which saves looking at them.
  void settle(Tick steps, bool is_plant_finite, bool may_have_left_band = true);

  /// Delivers a message from outside, as one more event of the present tick, and settles again.
  /// Precondition: the message is valid, and the run is not over.
  void deliver_from_outside(Envelope envelope);

  /// Gives the summary and the checks as they stand.
  void conclude(Outcome& outcome);

  [[nodiscard]] bool is_over() const {
    return state().tick >= last_tick_ || state().is_stopped || !state().failure.empty();
  }
  [[nodiscard]] const Simulator& simulator() const { return simulator_; }
  [[nodiscard]] const Scenario& scenario() const { return *context_.scenario; }
  /// The scenario with the parameters as they are now.
  [[nodiscard]] Scenario changed_scenario() const;
  [[nodiscard]] const RunState& state() const { return context_.state; }
  RunState& state() { return context_.state; }
  /// The plant's values that models have written since a lane last emptied this set.
  ValueSet& edits() { return context_.edited; }

 private:
  void bind(const Scenario& scenario);
  [[nodiscard]] PageScope page_scope() const;
  void call(ModelType::Hook ModelType::*hook, ModelSet models);
  void wake_due_models(bool may_have_left_band);
  [[nodiscard]] bool has_more_to_settle() const;
  void finish_tick();
  void deliver(const Envelope& envelope);
  void drain();
  void change_parameter(const SetParameter& message);
  void reconfigure();
  void validate_changes();
  void watch_stop_conditions();
  void judge_stop_conditions();
  [[nodiscard]] bool holds_finite_signals() const;
  void fail_on_signal();

  const Simulator& simulator_;
  std::span<Listener* const> listeners_;
  Recorder* recorder_ = nullptr;

  // Taken from the scenario, to have them at hand.
  const Script* script_ = nullptr;
  std::span<const StopCondition> stops_;
  Tick last_tick_ = 0;
  std::vector<const double*> held_signals_;  // The signals that its models hold.

  // Used only while a tick is being settled.
  std::vector<std::byte> configured_tables_;  // Not empty while a change waits to take effect.
  bool has_unjudged_change_ = false;
  std::vector<double> summary_;

  Context context_;
};

}  // namespace simrun
