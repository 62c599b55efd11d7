// Summary keys that add up time, where most say when something happened.
#pragma once

#include <fmt/core.h>

#include "engine/scenario/scenario.hpp"

namespace simrun {

/// A total is there from the start, so a run that stopped on it would end at once.
inline void refuse_stop_on_total(const Scenario& scenario, std::string_view key) {
  const auto& settings = scenario.params<RunSettings>();
  for (std::size_t stop = 0; stop < settings.stops; ++stop) {
    if (!equal_ignoring_case(settings.stop[stop].when.view(), key)) continue;
    throw KeyError(fmt::format("stop[{}].when", stop),
                   fmt::format("must be the time of something, and {} is a total", key));
  }
}

}  // namespace simrun
