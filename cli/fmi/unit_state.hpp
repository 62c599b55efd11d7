// All that the future of an instance depends on. A copy of it is an FMU state.
#pragma once

#include <optional>

#include "cli/fmi/packed_scenario.hpp"

namespace simrun::fmi {

/// The states of the standard's state machine.
enum class Mode : std::uint8_t { Instantiated, Initialization, Stepping, Ended, Terminated, Error };

/// The importer's time, which may start anywhere and need not keep to the ticks.
struct ImporterClock {
  double start_s = 0;
  double stop_s = infinity;
  double now_s = 0;

  /// How far off a time near `time_s` may be through the importer's rounding errors.
  [[nodiscard]] double slack_s(double time_s) const;
  /// The last tick that is not after that time, and the first that is not before it.
  [[nodiscard]] Tick tick_until(double time_s) const;
  [[nodiscard]] Tick tick_from(double time_s) const;
};

struct UnitState {
  Mode mode = Mode::Instantiated;
  ImporterClock clock;
  Settings settings;
  Drive inputs;
  bool are_inputs_new = false;  ///< One was set since the last step.
  Drive command;                ///< It waits to be sent at `command_tick`.
  Tick command_tick = never;
  bool keeps_messages = true;
  std::optional<Simulation> simulation;  ///< It is absent until something needs it.

  /// Makes the simulation from the settings and the clock.
  void start(const PackedScenario& packed);

  [[nodiscard]] std::vector<std::byte> serialize(const PackedScenario& packed) const;
  /// Throws InputError unless the bytes start with a whole state of this unit.
  static UnitState deserialize(const PackedScenario& packed, std::span<const std::byte> bytes);
};

}  // namespace simrun::fmi
