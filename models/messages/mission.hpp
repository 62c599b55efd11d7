// Messages between a vehicle and its fleet's dispatcher, and the obstacles and outages that a
// scenario can add.
#pragma once

#include "engine/core/time.hpp"
#include "engine/fields/message.hpp"
#include "models/messages/geometry.hpp"

namespace simrun {

struct Draft;
struct Node;

enum class MissionAction : std::uint8_t { NoAction, Start, Stop };
constexpr auto enum_names(MissionAction) { return name_list("NO_ACTION", "START", "STOP"); }

enum class MissionState : std::uint8_t { Idle, Drive, InStop, Obstacle, Error };
constexpr auto enum_names(MissionState) {
  return name_list("IDLE", "DRIVE", "IN_STOP", "OBSTACLE", "ERROR");
}

inline constexpr GeoPoint nowhere{unset, unset, unset};

struct Station {
  Text<96> name;
  GeoPoint position;

  static constexpr auto fields() {
    using Self = Station;
    return std::array{SIMRUN_FIELD(name, "", "Stops with one name are the same stop"),
                      SIMRUN_FIELD(position, "", "Where it is").required()};
  }
};

struct MissionCommand {
  MissionAction action = MissionAction::NoAction;
  Text<96> route;
  std::uint8_t num_stations = 0;
  std::array<Station, 8> stations{};

  static constexpr MessageInfo info{
      "MissionCommand", 100, Direction::Inbound,
      "Starts, changes or ends a mission. An event may give its fields as a JSON `file`."};
  static constexpr auto fields() {
    using Self = MissionCommand;
    return std::array{SIMRUN_FIELD(action, "", "All but START with stations cancel").required(),
                      SIMRUN_FIELD(route, "", "A name, for the log"),
                      SIMRUN_FIELD(num_stations, "", "Stations in use"),
                      SIMRUN_FIELD(stations, "", "Those still to visit, in order")
                          .counted_by("num_stations")
                          .also_named("stops")
                          .paged()};
  }
  [[nodiscard]] auto items() const { return std::span(stations).first(num_stations); }

  /// Replaces the key `file` with the fields of that JSON file.
  static void expand(Node& event, Draft& draft);
};

struct MissionTelemetry {
  GeoPoint position = nowhere;
  double speed = 0;
  double fuel = 0;

  static constexpr auto fields() {
    using Self = MissionTelemetry;
    return std::array{SIMRUN_FIELD(position, "", "NaN until there is a site or a station"),
                      SIMRUN_FIELD(speed, "m/s", "Never negative"),
                      SIMRUN_FIELD(fuel, "", "State of charge, from 0 to 1")};
  }
};

struct MissionStatus {
  MissionState state = MissionState::Idle;
  bool is_link_up = true;
  MissionTelemetry telemetry;
  Station next_stop{"", nowhere};
  double stop_x_m = unset;
  double stop_y_m = unset;

  static constexpr MessageInfo info{"MissionStatus", 101, Direction::Outbound,
                                    "Sent at a set rate, and when state, stop or link changes."};
  static constexpr auto fields() {
    using Self = MissionStatus;
    return std::array{
        SIMRUN_FIELD(state, "", "Of the mission"),
        SIMRUN_FIELD(is_link_up, "", "False in an outage, when no dispatcher would hear this"),
        SIMRUN_FIELD(telemetry, "", "The vehicle now"),
        SIMRUN_FIELD(next_stop, "", "Being driven to or stood at; at NaN in IDLE and ERROR"),
        SIMRUN_FIELD(stop_x_m, "m", "That stop on the plane"),
        SIMRUN_FIELD(stop_y_m, "m", "That stop on the plane")};
  }
};

struct MissionError {
  std::uint8_t num_finished_stops = 0;
  std::array<Station, 8> finished_stops{};

  static constexpr MessageInfo info{"MissionError", 102, Direction::Outbound,
                                    "Sent after an outage during which stops were reached."};
  static constexpr auto fields() {
    using Self = MissionError;
    return std::array{
        SIMRUN_FIELD(num_finished_stops, "", "Stops in use"),
        SIMRUN_FIELD(finished_stops, "", "In order").counted_by("num_finished_stops").paged()};
  }
  [[nodiscard]] auto items() const { return std::span(finished_stops).first(num_finished_stops); }
};

/// The payload of an obstacle or an outage, which lasts for a while.
struct Interruption {
  double duration_s = unset;

  static constexpr auto fields() {
    using Self = Interruption;
    return std::array{SIMRUN_FIELD(duration_s, "s", "Left out, it lasts until one of 0 ends it")
                          .between(0, max_time_s)};
  }
};

struct Obstacle : Interruption {
  static constexpr MessageInfo info{"Obstacle", 103, Direction::Inbound,
                                    "Holds the vehicle still, whatever drives it."};
};

struct LinkOutage : Interruption {
  static constexpr MessageInfo info{"LinkOutage", 104, Direction::Inbound,
                                    "Cuts a mission off from its dispatcher."};
};

}  // namespace simrun
