// The header and the geometry that trajectory and health messages are made of.
#pragma once

#include "engine/core/time.hpp"
#include "engine/fields/message.hpp"

namespace simrun::larcs {

struct Time {
  std::int64_t sec = 0;
  std::uint32_t nanosec = 0;

  static constexpr Time of(Tick tick) {
    return {tick / ticks_per_s, static_cast<std::uint32_t>(tick % ticks_per_s * dt_us * 1000)};
  }
  static constexpr auto fields() {
    using Self = Time;
    return std::array{SIMRUN_FIELD(sec, "s", "Virtual time since the start of the run"),
                      SIMRUN_FIELD(nanosec, "ns", "Within that second").between(0, 999'999'999)};
  }
};

struct Header {
  Time timestamp;
  Text<32> frame_id;
  std::uint64_t seq = 0;

  static constexpr auto fields() {
    using Self = Header;
    return std::array{SIMRUN_FIELD(timestamp, "", "When the message was made"),
                      SIMRUN_FIELD(frame_id, "", "The frame that it refers to"),
                      SIMRUN_FIELD(seq, "", "Counts the messages of its type, from 0")};
  }
};

struct Vector3 {
  double x = 0;
  double y = 0;
  double z = 0;

  static constexpr auto fields() {
    using Self = Vector3;
    constexpr double most = 1e9;
    return std::array{SIMRUN_FIELD(x, "", "Along or about x").between(-most, most),
                      SIMRUN_FIELD(y, "", "Along or about y").between(-most, most),
                      SIMRUN_FIELD(z, "", "Along or about z").between(-most, most)};
  }
};

struct Quaternion {
  double x = 0;
  double y = 0;
  double z = 0;
  double w = 1;

  static constexpr auto fields() {
    using Self = Quaternion;
    return std::array{SIMRUN_FIELD(x, "", "0 on level ground"),
                      SIMRUN_FIELD(y, "", "0 on level ground"),
                      SIMRUN_FIELD(z, "", "The sine of half the heading"),
                      SIMRUN_FIELD(w, "", "The cosine of half the heading")};
  }
};

struct Pose {
  Vector3 position;
  Quaternion orientation;

  static constexpr auto fields() {
    using Self = Pose;
    return std::array{SIMRUN_FIELD(position, "m", "In the plane of x_m and y_m; z is ignored"),
                      SIMRUN_FIELD(orientation, "", "Of length 1; the identity if left out")};
  }
};

struct Twist {
  Vector3 linear;
  Vector3 angular;

  static constexpr auto fields() {
    using Self = Twist;
    return std::array{SIMRUN_FIELD(linear, "m/s", "In the pose's frame, or in the plane's"),
                      SIMRUN_FIELD(angular, "rad/s", "z turns to the left")};
  }
};

}  // namespace simrun::larcs
