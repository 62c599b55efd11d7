// Messages about the conditions around the vehicle.
#pragma once

#include "models/messages/geometry.hpp"

namespace simrun {

inline constexpr double absolute_zero_c = -273.15;
inline constexpr double gravity_mps2 = 9.80665;

struct EnvironmentAck {
  std::uint32_t region_id = 0;

  static constexpr MessageInfo info{"EnvironmentAck", 50, Direction::Outbound,
                                    "A region has been accepted."};
  static constexpr auto fields() {
    using Self = EnvironmentAck;
    return std::array{SIMRUN_FIELD(region_id, "", "As it was sent")};
  }
};

struct EnvironmentRequest {
  Point2D target_location;

  static constexpr MessageInfo info{"EnvironmentRequest", 51, Direction::Outbound,
                                    "A tuned route stands in no region. At most every 0.5 s."};
  static constexpr auto fields() {
    using Self = EnvironmentRequest;
    return std::array{SIMRUN_FIELD(target_location, "", "Where the vehicle is")};
  }
};

struct EnvironmentData {
  static constexpr float inherited = std::numeric_limits<float>::quiet_NaN();

  std::uint32_t region_id = 0;
  BoundingBox2D bounds;
  float ambient_temp_c = inherited;
  float incline_percent = inherited;
  float surface_friction = inherited;
  float max_speed_rpm = 0;

  static constexpr MessageInfo info{
      "EnvironmentData", 52, Direction::Inbound,
      "Conditions in a region. One that is left out is that of `[environment]`, and logs as NaN."};
  static constexpr auto fields() {
    using Self = EnvironmentData;
    return std::array{
        SIMRUN_FIELD(region_id, "", "It replaces an earlier region with this id"),
        SIMRUN_FIELD(bounds, "", "Edges included; all zero means everywhere"),
        SIMRUN_FIELD(ambient_temp_c, "degC", "Air temperature").at_least(absolute_zero_c),
        SIMRUN_FIELD(incline_percent, "%", "Rise over run; positive uphill"),
        SIMRUN_FIELD(surface_friction, "", "Coefficient of friction").at_least(0),
        SIMRUN_FIELD(max_speed_rpm, "rpm", "Speed of tuned routes; 0 for none").at_least(0)};
  }

  static void check(const EnvironmentData& region) {
    const auto& [low, high] = region.bounds;
    if (low.x > high.x || low.y > high.y) throw KeyError("bounds", "min_pt lies beyond max_pt");
  }
};

struct Slope {
  double incline_percent = 0;
  bool is_active = false;

  static constexpr MessageInfo info{
      "Slope", 76, Direction::Internal,
      "The grade of a profile or a route, which takes the place of the region's while it lasts."};
  static constexpr auto fields() {
    using Self = Slope;
    return std::array{SIMRUN_FIELD(incline_percent, "%", "Rise over run; positive uphill"),
                      SIMRUN_FIELD(is_active, "", "False gives the slope back to the regions")};
  }
};

struct Ambient {
  double temp_c = 0;

  static constexpr MessageInfo info{
      "Ambient", 116, Direction::Internal,
      "The air temperature of a profile, which takes the place of that of `[environment]`."};
  static constexpr auto fields() {
    using Self = Ambient;
    return std::array{SIMRUN_FIELD(temp_c, "degC", "Air temperature")};
  }
};

struct InternalEnvRequest {
  float x = 0;
  float y = 0;

  static constexpr MessageInfo info{"InternalEnvRequest", 1000, Direction::Internal,
                                    "The autopilot asks for the conditions where it stands."};
  static constexpr auto fields() {
    using Self = InternalEnvRequest;
    return std::array{SIMRUN_FIELD(x, "m", "Along x"), SIMRUN_FIELD(y, "m", "Along y")};
  }
};

struct InternalEnvData {
  using Pointee = EnvironmentData;

  const EnvironmentData* ptr = nullptr;
  std::uint64_t unused = 0;  ///< The protocol leaves room for a shared pointer.

  static constexpr MessageInfo info{
      "InternalEnvData", 1001, Direction::Internal,
      "The conditions in force, on request and when they change. A pointer, logged by value."};
};

}  // namespace simrun
