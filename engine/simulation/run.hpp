// One run of one scenario, which its caller moves on piece by piece.
#pragma once

#include <vector>

#include "engine/kernel/lanes.hpp"
#include "engine/simulation/recorder.hpp"
#include "engine/simulation/scheduler.hpp"

namespace simrun {

/// Without rows, listeners hear only `on_message`, there is no digest, and a run is much faster.
enum class Rows : bool { Skip, Record };

class Run {
 public:
  /// Goes to tick 0 and delivers its events. The arguments must outlive the run.
  Run(const Simulator& simulator, const Scenario& scenario, std::vector<Listener*> listeners = {},
      Rows rows = Rows::Record);

  /// Takes that many steps, or those that are left, with the events that follow each.
  void advance(Tick steps);

  /// Delivers a message from outside, at the present tick. Payloads after the first must outlive
  /// the run.
  void deliver(const Envelope& envelope) { scheduler_.deliver(envelope); }

  [[nodiscard]] Tick tick() const { return scheduler_.tick(); }
  [[nodiscard]] bool is_over() const { return scheduler_.is_over() || !failure_.empty(); }

  /// The present value of one of the schema's signals.
  [[nodiscard]] double signal(std::size_t index) const { return *scheduler_.signals()[index]; }

  /// Ends the run; if it is not over, as interrupted.
  Outcome finish();

 private:
  Tick step_plant(Tick most);
  void note_failure();

  const Scenario& scenario_;
  bool has_rows_;
  Scheduler scheduler_;
  PowMemo memo_;
  Lanes lane_;
  Recorder recorder_;
  std::string failure_;
};

/// A whole run in one call.
Outcome run_to_end(const Simulator& simulator, const Scenario& scenario,
                   std::vector<Listener*> listeners = {}, Rows rows = Rows::Record);

}  // namespace simrun
