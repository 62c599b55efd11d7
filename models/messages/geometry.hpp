// Shapes that the vehicle bus uses within its messages.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

struct Point2D {
  float x = 0;
  float y = 0;

  static constexpr auto fields() {
    using Self = Point2D;
    return std::array{SIMRUN_FIELD(x, "m", "Along x"), SIMRUN_FIELD(y, "m", "Along y")};
  }
};

struct BoundingBox2D {
  Point2D min_pt;
  Point2D max_pt;

  static constexpr auto fields() {
    using Self = BoundingBox2D;
    return std::array{SIMRUN_FIELD(min_pt, "", "The corner with the lowest x and y"),
                      SIMRUN_FIELD(max_pt, "", "The opposite corner")};
  }
};

struct Vector3 {
  float x = 0;
  float y = 0;
  float z = 0;

  static constexpr auto fields() {
    using Self = Vector3;
    return std::array{SIMRUN_FIELD(x, "", "First"), SIMRUN_FIELD(y, "", "Second"),
                      SIMRUN_FIELD(z, "", "Third")};
  }
};

struct GeoPoint {
  double latitude = 0;
  double longitude = 0;
  double altitude = 0;

  // The fields are structural, as the first position in a scenario may fix the frame of all others.
  static constexpr auto fields() {
    using Self = GeoPoint;
    return std::array{
        SIMRUN_FIELD(latitude, "deg", "WGS84, north").between(-90, 90).required().structural(),
        SIMRUN_FIELD(longitude, "deg", "WGS84, east").between(-180, 180).required().structural(),
        SIMRUN_FIELD(altitude, "m", "Height").between(-1e5, 1e5).structural()};
  }
};

}  // namespace simrun
