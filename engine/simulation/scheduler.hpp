// The lockstep scheduler of one case. It runs everything but the plant's equations: its caller
// steps those, alone or in a lane, for as long as the scheduler says that nothing else is due.
//
//   start(scenario);  deliver_events();
//   while (!is_over()) { step the plant n <= quiet_ticks() times;  finish_steps(n);
//                        deliver_events(); }
#pragma once

#include <memory>
#include <vector>

#include "engine/scenario/timeline.hpp"
#include "engine/simulation/check_tracker.hpp"
#include "engine/simulation/message_faults.hpp"
#include "engine/simulation/outcome.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {

class Scheduler {
 public:
  explicit Scheduler(const Simulator& simulator);
  Scheduler(const Scheduler&) = delete;  // its models refer to its context
  Scheduler& operator=(const Scheduler&) = delete;

  /// Forgets any earlier run and goes to row 0. The arguments must outlive the run.
  void start(const Scenario& scenario, Recorder* recorder = nullptr);

  /// Delivers the events that are due before the next step.
  void deliver_events();

  /// Delivers a message, and all that follows from it, at once.
  void deliver(const Envelope& envelope);

  /// How many steps may pass before something is due, unless a band is left first.
  [[nodiscard]] Tick quiet_ticks() const;

  /// Moves the clock past steps that the plant has taken, and wakes the models that are due.
  void finish_steps(Tick steps);

  /// Moves the clock only: models never see a state that is not finite.
  void abandon_steps(Tick steps) { move_clock(steps); }

  /// Whether the signals that models hold outside the plant are finite.
  [[nodiscard]] bool holds_finite_signals() const;

  void conclude(Outcome& outcome);

  [[nodiscard]] Tick tick() const { return context_.tick; }
  [[nodiscard]] bool is_over() const { return context_.tick >= last_tick_; }
  [[nodiscard]] std::span<double> plant() const { return context_.plant; }
  [[nodiscard]] std::span<const Band> bands() const { return context_.alarms.bands(); }
  [[nodiscard]] std::span<Extremes> followed() { return checks_.followed(); }
  [[nodiscard]] const AnyShared& shared() const { return *shared_; }

  /// Where each of the schema's signals lives.
  [[nodiscard]] std::span<const double* const> signals() const { return signals_; }

 private:
  void move_clock(Tick steps);
  void drain();
  void carry_out(const Envelope& fault);
  void configure_anew();
  void watch_stop_conditions();
  [[nodiscard]] bool holds(const StopCondition& stop);

  const Schema& schema_;
  std::unique_ptr<AnyShared> shared_;
  std::vector<std::unique_ptr<AnyModel>> models_;
  std::vector<const double*> signals_;
  std::vector<std::size_t> held_signals_;  // those outside the plant
  Recorder* recorder_ = nullptr;
  Timeline timeline_;
  MessageFaults faults_;
  Scenario changed_;  // the scenario, once an event has changed a parameter
  bool needs_configuring_ = false;
  CheckTracker checks_;
  std::span<const StopCondition> stops_;
  std::vector<double> summary_;
  ModelSet used_;
  Tick last_tick_ = 0;
  double time_s_ = 0;
  Context context_;
};

}  // namespace simrun
