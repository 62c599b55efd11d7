// A live session as a scenario: what it started from, and each input at its tick.
#pragma once

#include <filesystem>

#include "engine/core/time.hpp"
#include "engine/scenario/draft.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

/// The message as an [[event]] table, less its time. Precondition: counts and enums are in range.
Node to_event(const MessageSpec& message, const Envelope& envelope);

/// Whether a session of that length ended before a check's time came. Either time may be unset.
bool is_late_check(double at_s, double from_s, Tick ticks);

/// For such checks, which are left out.
std::string late_checks_warning(std::size_t count);

class Recording {
 public:
  /// `scenario` is what `start` compiles to.
  Recording(Draft start, const Scenario& scenario);

  /// False, and nothing is added, if the scenario would then be too large to read.
  bool add(Tick tick, Node event);

  /// Ends it. Checks whose time never came are left out.
  void close(Tick ticks);

  /// The closed recording, with the files that it reads.
  [[nodiscard]] Draft draft() const;

  /// Its text for a file at `path`, from which the files that it names are found.
  [[nodiscard]] std::string text_for(const std::filesystem::path& path) const;

 private:
  Draft start_;
  std::string events_;
  std::size_t event_count_;
  std::size_t start_bytes_;
};

}  // namespace simrun
