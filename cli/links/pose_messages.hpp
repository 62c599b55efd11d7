// How a client of the vehicle bus reads the whole pose. These stay in the link, so asking changes
// neither the recording nor the digest.
#pragma once

#include "models/messages/telemetry.hpp"

namespace simrun {

struct PoseRequest : Request {
  static constexpr MessageInfo info{"PoseRequest", 92, Direction::Inbound, "Asks for PoseData."};
};

struct PoseData {
  std::int64_t tick = 0;
  double x_m = 0;
  double y_m = 0;
  double heading_rad = 0;
  double speed_mps = 0;
  double yaw_rate_rad_s = 0;

  static constexpr MessageInfo info{"PoseData", 93, Direction::Outbound,
                                    "Where the vehicle is, and how it moved in the last step."};
  static constexpr auto fields() {
    using Self = PoseData;
    return std::array{SIMRUN_FIELD(tick, "", "Steps taken since the start"),
                      SIMRUN_FIELD(x_m, "m", "Position along x"),
                      SIMRUN_FIELD(y_m, "m", "Position along y, to the left of x"),
                      SIMRUN_FIELD(heading_rad, "rad", "Anticlockwise from x; it is not wrapped"),
                      SIMRUN_FIELD(speed_mps, "m/s", "Along the heading; negative in reverse"),
                      SIMRUN_FIELD(yaw_rate_rad_s, "rad/s", "Positive to the left")};
  }
};

}  // namespace simrun
