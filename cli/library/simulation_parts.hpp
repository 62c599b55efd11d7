// What a Simulation is made of.
#pragma once

#include "cli/library/model_warnings.hpp"
#include "cli/simulation.hpp"
#include "engine/simulation/message_history.hpp"
#include "engine/simulation/run.hpp"

namespace simrun {

/// The messages that have crossed the edge of a simulation.
struct Correspondence {
  MessageHistory sent;    ///< All that came in. With the scenario, it repeats the run.
  MessageHistory unread;  ///< What went out since the last `take_messages`.
  bool is_kept = true;
  bool has_lost_sent = false;  ///< More came in than a scenario can hold.
  bool has_lost_unread = false;

  void transfer(Archive& archive);
};

struct Simulation::Parts final : Listener {
  Parts(const Simulator& models, std::shared_ptr<const Scenario> shared)
      : simulator(models),
        scenario(std::move(shared)),
        run(models, *scenario, {this}, Rows::Skip) {}

  /// Goes on from another state of the same scenario.
  Parts(const Parts& same, const RunState& state, Correspondence messages)
      : simulator(same.simulator),
        scenario(same.scenario),
        mail(std::move(messages)),
        run(simulator, *scenario, state,
            mail.is_kept ? std::vector<Listener*>{this} : std::vector<Listener*>{}) {}

  void deliver(const Envelope& envelope);
  void on_message(Tick tick, const Envelope& envelope) override;

  const Simulator& simulator;
  std::shared_ptr<const Scenario> scenario;
  Correspondence mail;
  ModelWarnings model_warnings;
  std::vector<std::byte> checked_pages;  ///< Room for the message that is being sent.
  Run run;
};

}  // namespace simrun
