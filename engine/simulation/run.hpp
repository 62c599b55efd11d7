// One run of one scenario, which its caller moves on piece by piece.
#pragma once

#include <memory>
#include <vector>

#include "engine/simulation/recorder.hpp"
#include "engine/simulation/scheduler.hpp"

namespace simrun {

/// Without rows, listeners hear only `on_message`, there is no digest, and a run is much faster.
enum class Rows : bool { Skip, Record };

class Run {
 public:
  /// Settles tick 0. The simulator, the scenario and the listeners must outlive the run.
  Run(const Simulator& simulator, const Scenario& scenario, std::vector<Listener*> listeners = {},
      Rows rows = Rows::Record);
  /// Goes on from a state that a run of `scenario` has reached. It records no rows.
  /// Precondition: if there are listeners, that run was heard too. A run that nobody hears leaves
  /// out the reports that no model receives, so its state lacks what they would go on from.
  Run(const Simulator& simulator, const Scenario& scenario, const RunState& state,
      std::vector<Listener*> listeners = {});

  /// Takes that many steps, or those that are left, with the events that follow each.
  void advance(Tick steps);

  /// Throws InputError, naming the cause, if the message cannot be delivered now. Precondition:
  /// each of its fields is in range.
  void validate(const Envelope& envelope) const;
  /// Delivers a message from outside at the present tick. Precondition: `validate` accepts it.
  void deliver(const Envelope& envelope) { scheduler_.deliver_from_outside(envelope); }

  [[nodiscard]] Tick tick() const { return state().tick; }
  [[nodiscard]] bool is_over() const { return scheduler_.is_over(); }
  /// The present value of one of the schema's signals.
  [[nodiscard]] double signal(std::size_t index) const { return state().models.signal(index); }
  [[nodiscard]] const RunState& state() const { return scheduler_.state(); }

  /// Ends the run; if it is not over, as interrupted.
  Outcome finish();

 private:
  struct Stretch {
    Tick steps;
    bool is_finite;
  };

  Stretch call_kernel(Tick most, Tick rows_taken);
  Stretch step_plant(Tick most);

  const Equations& equations_;
  std::vector<Listener*> listeners_;
  std::unique_ptr<Recorder> recorder_;
  std::vector<Band> extremes_before_;  // Those of the checks, before the stretch being stepped.
  Scheduler scheduler_;
};

/// A whole run in one call.
Outcome run_to_end(const Simulator& simulator, const Scenario& scenario,
                   std::vector<Listener*> listeners = {}, Rows rows = Rows::Record);

}  // namespace simrun
