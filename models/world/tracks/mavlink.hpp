// Plays through a MAVLink mission, which is what QGroundControl and ArduPilot both save.
#pragma once

#include <array>
#include <span>

#include "models/world/tracks/track.hpp"

namespace simrun {

/// Its numbers are kept as the file gives them, and may be `unset`.
struct MavlinkItem {
  double id = unset;  ///< What a jump calls it.
  double command = unset;
  double frame = unset;
  /// The last three are latitude, longitude and altitude.
  std::array<double, 7> params{unset, unset, unset, unset, unset, unset, unset};
};

/// Adds the points that a ground vehicle visits, with their waits and speeds. It starts at `home`,
/// unless that has no position or lies at 0, 0.
void play_mavlink_mission(const TrackPoint& home, std::span<const MavlinkItem> items, Track& track,
                          Warnings& warnings);

}  // namespace simrun
