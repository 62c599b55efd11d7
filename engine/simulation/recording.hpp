// A live session as a scenario: what it started from, and each input at its tick.
#pragma once

#include <filesystem>

#include "engine/core/time.hpp"
#include "engine/scenario/draft.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

/// Returns the message as an [[event]] table without a time. Precondition: counts and enums are in
/// range.
Node to_event(const MessageSpec& message, const Envelope& envelope);

/// Whether a session of that length ended before a check's time came. Either time may be unset.
bool is_late_check(double at_s, double from_s, Tick ticks);

/// Returns the warning that `count` such checks are left out of the recording.
std::string late_checks_warning(std::size_t count);

class Recording {
 public:
  /// `scenario` is what `start` compiles to.
  Recording(Draft start, const Scenario& scenario);

  /// Adds an event. Returns false, and adds nothing, if the scenario would be too large to read.
  bool add(Tick tick, Node event);

  /// Ends the recording. Checks whose time never came are left out.
  void close(Tick ticks);

  /// The closed recording, with the files that it reads.
  [[nodiscard]] Draft draft() const;

  /// Returns the text to save at `path`. The files that it names can be found from there.
  [[nodiscard]] std::string text_for(const std::filesystem::path& path) const;

 private:
  Draft start_;
  std::string events_;
  std::size_t event_count_;
  std::size_t start_bytes_;
};

}  // namespace simrun
