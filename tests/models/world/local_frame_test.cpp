#include "models/world/local_frame.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace simrun {
namespace {

struct Known {
  GeoPoint origin;
  GeoPoint point;
  LocalPoint local;
};

// From GeographicLib: echo POINT | CartConvert -l ORIGIN
constexpr auto known = std::to_array<Known>({
    {{48.2, 16.37, 170}, {48.21, 16.35, 190}, {-1486.484013, 1112.169651, 19.730036}},
    {{-33.9, 151.2, 0}, {-34.4, 150.7, 800}, {-45979.928877, -55580.726207, 391.444244}},
    {{-16.8, 179.99, 5}, {-16.7, -179.9, -20}, {11731.873503, 11063.360633, -45.438565}},
    {{89.9, -40, 0}, {89.95, 120, 10}, {1910.082282, 16417.305318, -11.343258}},
    {{0, 0, 0}, {-0.001, 0.002, 0}, {222.638982, -110.574276, -0.004851}},
});

TEST_CASE("the local frame agrees with GeographicLib, both ways") {
  for (const auto& [origin, point, local] : known) {
    const LocalFrame frame(origin);
    const LocalPoint there = frame.to_local(point);
    CHECK(there.east_m == std::round(local.east_m * 1000) / 1000);
    CHECK(there.north_m == std::round(local.north_m * 1000) / 1000);
    CHECK(there.up_m == std::round(local.up_m * 1000) / 1000);
    const GeoPoint back = frame.to_wgs84(local);
    CHECK(std::abs(back.latitude - point.latitude) < 1e-10);
    CHECK(std::abs(back.longitude - point.longitude) < 1e-8);
    CHECK(std::abs(back.altitude - point.altitude) < 1e-5);
  }
}

TEST_CASE("a place on the ground projects back to where it was") {
  for (const Known& sample : known) {
    const LocalFrame frame(sample.origin);
    for (const double x_m : {0.0, 12.345, -70'000.001}) {
      const LocalPoint back = frame.to_plane(frame.ground_at(x_m, 60'000));
      CHECK(back.east_m == x_m);
      CHECK(back.north_m == 60'000);
    }
  }
}

TEST_CASE("far from the origin, the plane and the ground still map onto each other") {
  for (const Known& sample : known) {
    const LocalFrame frame(sample.origin);
    for (const double x_m : {79'999.9, 80'000.1, -700'000.0, 1'900'000.0}) {
      const LocalPoint back = frame.to_plane(frame.ground_at(x_m, 60'000));
      CHECK(std::abs(back.east_m - x_m) < 0.002);
      CHECK(std::abs(back.north_m - 60'000) < 0.002);
    }
  }
}

TEST_CASE("the far side of the Earth is out of reach, although it projects onto the origin") {
  CHECK(LocalFrame({0, 0}).reaches({0.5, 0.5}));
  CHECK_FALSE(LocalFrame({0, 0}).reaches({0, 180}));
}

}  // namespace
}  // namespace simrun
