// A run that takes its input from live links. Each input passes through the same reader and checks
// as an event in a scenario, which is why a recording repeats the session exactly.
#pragma once

#include <optional>

#include "cli/links/link.hpp"
#include "engine/simulation/recording.hpp"
#include "engine/simulation/run.hpp"

namespace simrun {

struct Vehicle;

class Session final : Listener {
 public:
  struct Settings {
    bool is_lockstep = false;
    Recording* recording = nullptr;
  };

  /// The arguments must outlive the session. The links are told of everything from tick 0 on.
  Session(const Simulator& simulator, const Scenario& scenario,
          std::span<const std::unique_ptr<Link>> links, Listener& console, Settings settings);

  /// Delivers an inbound message at the present tick; its replies reach the links before this
  /// returns. Returns false if the message is refused, and then `refusal` says why.
  bool send(const Envelope& envelope);

  /// Delivers an [[event]] table in the same way. It must have no time and name no file, and its
  /// text must be UTF-8.
  bool send(Node event);

  [[nodiscard]] const std::string& refusal() const { return refusal_; }

  /// Takes steps for a client. Returns false unless the clock is in lockstep and `ticks` is within
  /// bounds.
  bool step_on_request(Tick ticks);

  void step();

  [[nodiscard]] bool is_lockstep() const { return settings_.is_lockstep; }
  [[nodiscard]] Tick tick() const { return run_.tick(); }
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }

  /// Precondition: the schema has that signal.
  [[nodiscard]] double signal(std::string_view name) const;

  /// The vehicle as it is now. While the constructor settles tick 0, it is one at rest.
  [[nodiscard]] const Vehicle& vehicle() const;

  [[nodiscard]] bool is_over() const { return run_.is_over() || is_full_; }

  /// Whether the session ended because its recording could hold no more.
  [[nodiscard]] bool is_full() const { return is_full_; }

  Outcome finish() { return run_.finish(); }

 private:
  void on_message(Tick tick, const Envelope& envelope) override;

  const Scenario& scenario_;
  std::span<const std::unique_ptr<Link>> links_;
  Settings settings_;
  bool has_started_ = false;  // It comes before the run, whose constructor calls the links.
  Run run_;
  bool is_full_ = false;
  std::string refusal_;
};

}  // namespace simrun
