// Messages to and from the trajectory tracker.
#pragma once

#include "models/messages/stamped.hpp"

namespace simrun {

struct TrajectoryPoint {
  double t = 0;
  larcs::Pose pose;
  larcs::Twist velocity;

  static constexpr auto fields() {
    using Self = TrajectoryPoint;
    return std::array{SIMRUN_FIELD(t, "s", "Since the plan arrived").between(0, max_time_s),
                      SIMRUN_FIELD(pose, "", "Where to be then"),
                      SIMRUN_FIELD(velocity, "", "How to move then; at rest if left out")};
  }
};

struct TrajectoryPlan {
  larcs::Header header;
  Text<64> plan_id;
  std::uint8_t num_points = 0;
  std::array<TrajectoryPoint, 8> points{};
  double v_max = 0;
  double a_max = 0;
  double omega_max = 0;

  static constexpr MessageInfo info{
      "TrajectoryPlan", 130, Direction::Inbound,
      "Timed poses to track. It pre-empts any other command; an empty one stops the motor."};
  static constexpr auto fields() {
    using Self = TrajectoryPlan;
    return std::array{
        SIMRUN_FIELD(header, "", "For the log"),
        SIMRUN_FIELD(plan_id, "", "Comes back in TrajectoryStatus"),
        SIMRUN_FIELD(num_points, "", "Points in use"),
        SIMRUN_FIELD(points, "", "In order of time").counted_by("num_points").paged(),
        SIMRUN_FIELD(v_max, "m/s", "Highest speed; 0 for the vehicle's own").at_least(0),
        SIMRUN_FIELD(a_max, "m/s^2", "Fastest change of speed; 0 for the vehicle's own")
            .at_least(0),
        SIMRUN_FIELD(omega_max, "rad/s", "Fastest turn; 0 for the vehicle's own").at_least(0)};
  }
  [[nodiscard]] auto items() const { return std::span(points).first(num_points); }

  /// Refuses quaternions that are not unit, and times that do not increase.
  static void check(const Paged<TrajectoryPlan>& plan);
};

enum class PlanState : std::uint8_t { Tracking, Complete, Missed, Replaced, LostMotor };
constexpr auto enum_names(PlanState) {
  return name_list("Tracking", "Complete", "Missed", "Replaced", "LostMotor");
}

struct TrajectoryStatus {
  Text<64> plan_id;
  PlanState state = PlanState::Tracking;

  static constexpr MessageInfo info{"TrajectoryStatus", 133, Direction::Outbound,
                                    "A plan begins or ends."};
  static constexpr auto fields() {
    using Self = TrajectoryStatus;
    return std::array{SIMRUN_FIELD(plan_id, "", "As it was sent"),
                      SIMRUN_FIELD(state, "", "Missed if it ended away from its last point")};
  }
};

struct TrackingRequest {
  std::uint8_t reserved = 0;

  static constexpr MessageInfo info{"TrackingRequest", 134, Direction::Internal,
                                    "The health monitor asks for TrackingData."};
  static constexpr auto fields() {
    using Self = TrackingRequest;
    return std::array{SIMRUN_FIELD(reserved, "", "Ignored")};
  }
};

struct TrackingData {
  double worst_error_m = 0;

  static constexpr MessageInfo info{"TrackingData", 135, Direction::Internal,
                                    "How well plans have been tracked."};
  static constexpr auto fields() {
    using Self = TrackingData;
    return std::array{SIMRUN_FIELD(worst_error_m, "m", "Since the last request")};
  }
};

}  // namespace simrun
