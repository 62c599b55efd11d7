// The tables that describe a day's work: named places, and the stops to make at them.
#pragma once

#include "engine/core/time.hpp"
#include "engine/fields/message.hpp"

namespace simrun {

using PlaceName = Text<32>;

inline constexpr double farthest_place_m = 1e8;

struct NamedPlace {
  PlaceName name;
  double x = unset;
  double y = unset;
  double latitude = unset;
  double longitude = unset;

  // Positions on Earth are structural, as the first of them may fix the frame of all others.
  static constexpr auto fields() {
    using Self = NamedPlace;
    constexpr double far = farthest_place_m;
    return std::array{
        SIMRUN_FIELD(name, "", "Its key in the table"),
        SIMRUN_FIELD(x, "m", "Along x").between(-far, far).also_named("x_m").in_short(),
        SIMRUN_FIELD(y, "m", "Along y").between(-far, far).also_named("y_m").in_short(),
        SIMRUN_FIELD(latitude, "deg", "WGS84, north").between(-90, 90).structural(),
        SIMRUN_FIELD(longitude, "deg", "WGS84, east").between(-180, 180).structural()};
  }
};

struct PlacesParams {
  std::array<NamedPlace, 64> places{};
  std::uint8_t num_places = 0;

  static constexpr TableInfo info{"places", "Places for a shift, under names of your choice.",
                                  true};
  static constexpr auto fields() {
    using Self = PlacesParams;
    return std::array{
        SIMRUN_FIELD(places, "", "Up to 64, each `[x, y]` in metres or `{ latitude, longitude }`")
            .counted_by("num_places")
            .named_by("name"),
        SIMRUN_FIELD(num_places, "", "")};
  }
  [[nodiscard]] auto all() const { return std::span(places).first(num_places); }
};

/// A point on the way to a stop: a place's name, or a position.
struct Waypoint {
  PlaceName place;
  double x = unset;
  double y = unset;

  static constexpr auto fields() {
    using Self = Waypoint;
    constexpr double far = farthest_place_m;
    return std::array{SIMRUN_FIELD(place, "", "A name from [places]").in_short(),
                      SIMRUN_FIELD(x, "m", "Along x").between(-far, far).in_short(),
                      SIMRUN_FIELD(y, "m", "Along y").between(-far, far).in_short()};
  }
};

struct ShiftStop {
  PlaceName at;
  double wait_s = 0;
  double payload_kg = unset;
  double speed_mps = unset;
  double extra_load_w = unset;
  Text<96> file;
  std::array<Waypoint, 8> via{};
  std::uint8_t num_via = 0;

  static constexpr auto fields() {
    using Self = ShiftStop;
    return std::array{
        SIMRUN_FIELD(at, "", "A name from [places]").required().in_short(),
        SIMRUN_FIELD(wait_s, "s", "Time spent standing there").between(0, max_time_s),
        SIMRUN_FIELD(payload_kg, "kg", "What is carried from there on").between(0, 1e9),
        SIMRUN_FIELD(speed_mps, "m/s", "On the way there").positive(1000),
        SIMRUN_FIELD(extra_load_w, "W", "Drawn during the wait").between(0, 1e9),
        SIMRUN_FIELD(file, "", "A route to follow on the way there"),
        SIMRUN_FIELD(via, "", "Waypoints on the way there").counted_by("num_via"),
        SIMRUN_FIELD(num_via, "", "")};
  }
  [[nodiscard]] auto waypoints() const { return std::span(via).first(num_via); }
};

struct ShiftParams {
  double speed_mps = unset;
  double laps = unset;
  bool use_environment_tuning = false;
  std::uint8_t num_stops = 0;
  std::array<ShiftStop, 64> stops{};

  static constexpr TableInfo info{"shift", "Stops to visit in order, lap after lap.", true};
  static constexpr auto fields() {
    using Self = ShiftParams;
    return std::array{
        SIMRUN_FIELD(speed_mps, "m/s", "Between stops; else the autopilot's").positive(1000),
        SIMRUN_FIELD(laps, "", "How many; else it goes round until the run ends").at_least(1),
        SIMRUN_FIELD(use_environment_tuning, "", "Obey regions' speeds, and slow down on slopes"),
        SIMRUN_FIELD(num_stops, "", ""),
        SIMRUN_FIELD(stops, "",
                     "Up to 64 `{ at, wait_s, payload_kg, speed_mps, extra_load_w, via, file }`")
            .counted_by("num_stops")
            .required()};
  }
  [[nodiscard]] auto all_stops() const { return std::span(stops).first(num_stops); }
};

}  // namespace simrun
