// A run that live links feed. Each input takes the way of an event in a scenario, through the same
// reader and the same checks, which is why a recording repeats the session exactly.
#pragma once

#include <optional>

#include "cli/links/link.hpp"
#include "engine/simulation/recording.hpp"
#include "engine/simulation/run.hpp"

namespace simrun {

class Session final : Listener {
 public:
  struct Settings {
    bool is_lockstep = false;
    Recording* recording = nullptr;
  };

  /// The arguments must outlive it. The links hear of everything from tick 0 on.
  Session(const Simulator& simulator, const Scenario& scenario,
          std::span<const std::unique_ptr<Link>> links, Listener& console, Settings settings);

  /// Delivers an inbound message at the present tick; its replies reach the links before this
  /// returns. False if it is refused, and then `refusal` says why.
  bool send(const Envelope& envelope);

  /// The same for an [[event]] table without a time. It must not name a file.
  bool send(Node event);

  [[nodiscard]] const std::string& refusal() const { return refusal_; }

  /// Takes steps for a client. False unless the clock is in lockstep and the count within bounds.
  bool step_on_request(Tick ticks);

  void step();

  [[nodiscard]] bool is_lockstep() const { return settings_.is_lockstep; }
  [[nodiscard]] Tick tick() const { return run_.tick(); }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }

  /// Precondition: the schema has that signal.
  [[nodiscard]] double signal(std::string_view name) const;

  [[nodiscard]] bool is_over() const { return run_.is_over() || is_full_; }

  /// Whether it ended because its recording could hold no more.
  [[nodiscard]] bool is_full() const { return is_full_; }

  Outcome finish() { return run_.finish(); }

 private:
  void on_message(Tick tick, const Envelope& envelope) override;

  const Scenario& scenario_;
  std::span<const std::unique_ptr<Link>> links_;
  Settings settings_;
  Run run_;
  bool is_full_ = false;
  std::string refusal_;
};

}  // namespace simrun
