// Finds where on Earth a logged run took place.
#pragma once

#include "engine/store/stored_log.hpp"
#include "models/world/local_frame.hpp"

namespace simrun {

struct Simulator;

/// Returns the frame that the run's models used, or nothing if the run had no place on Earth.
std::optional<LocalFrame> frame_of_run(const StoredLog& run, const Simulator& simulator);

/// The plane stands for the ground only near its origin.
inline constexpr double farthest_mapped_m = 2'000'000;

/// Returns nothing for a position that is further away than that, or not finite.
inline std::optional<GeoPoint> place_on_earth(const LocalFrame& frame, double x_m, double y_m) {
  if (!(x_m * x_m + y_m * y_m <= farthest_mapped_m * farthest_mapped_m)) return std::nullopt;
  return frame.ground_at(x_m, y_m);
}

}  // namespace simrun
