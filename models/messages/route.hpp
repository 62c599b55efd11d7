// Messages to and from the autopilot.
#pragma once

#include "models/messages/geometry.hpp"

namespace simrun {

struct Draft;
struct Node;
struct Scenario;

enum class DriveMode : std::uint8_t { Eco, Performance, ManualTuning };
constexpr auto enum_names(DriveMode) { return name_list("Eco", "Performance", "ManualTuning"); }

struct ManeuverNode {
  Point2D target_pos;
  std::uint16_t timeout_ms = 0;

  static constexpr auto fields() {
    using Self = ManeuverNode;
    return std::array{SIMRUN_FIELD(target_pos, "", "Before the transform").required(),
                      SIMRUN_FIELD(timeout_ms, "ms", "Time allowed for this node; 0 for no limit")};
  }
};

struct AutoDriveCommand {
  Text<32> route_name;
  DriveMode mode = DriveMode::Eco;
  float p_gain = 1;
  bool use_environment_tuning = false;
  std::array<Vector3, 3> route_transform{};
  std::uint8_t num_nodes = 0;
  std::array<ManeuverNode, 8> route{};

  static constexpr MessageInfo info{"AutoDriveCommand", 60, Direction::Inbound,
                                    "Nodes to visit in order. It pre-empts any other command."};
  static constexpr auto fields() {
    using Self = AutoDriveCommand;
    return std::array{
        SIMRUN_FIELD(route_name, "", "For the log"),
        SIMRUN_FIELD(mode, "",
                     "Multiplies the speed by 0.75, 1.10 or p_gain. With autopilot.speed_mps, the "
                     "default is ManualTuning"),
        SIMRUN_FIELD(p_gain, "", "The factor for ManualTuning").at_least(0),
        SIMRUN_FIELD(use_environment_tuning, "", "Obey regions' speeds, and slow down on slopes"),
        SIMRUN_FIELD(route_transform, "", "Rows of a matrix on [x, y, 1]; all zero for none"),
        SIMRUN_FIELD(num_nodes, "", "Nodes in use"),
        SIMRUN_FIELD(route, "", "In order").counted_by("num_nodes").paged()};
  }
  [[nodiscard]] auto items() const { return std::span(route).first(num_nodes); }

  /// Replaces the key `file` with the nodes of that GPX or CSV file.
  static void expand(Node& event, Draft& draft);
  /// With `autopilot.speed_mps`, a route that names no mode drives at just that speed.
  static void complete(Node& event, const Scenario& scenario);
};

/// Where a node lies once the route's transform is applied, as x and y in metres.
std::array<double, 2> target_of(const Paged<AutoDriveCommand>& command, std::size_t node);

/// Whether the command gives a transform. One of all zeros stands for none.
bool has_transform(const Paged<AutoDriveCommand>& command);

struct ManeuverStats {
  float initial_energy_mj = 0;
  float final_energy_mj = 0;
  float energy_per_meter_mj = 0;
  float total_energy_used_mj = 0;

  static constexpr auto fields() {
    using Self = ManeuverStats;
    return std::array{SIMRUN_FIELD(initial_energy_mj, "mJ", "Used by the run, at the leg's start"),
                      SIMRUN_FIELD(final_energy_mj, "mJ", "Used by the run, at its end"),
                      SIMRUN_FIELD(energy_per_meter_mj, "mJ/m", "0 if the vehicle did not move"),
                      SIMRUN_FIELD(total_energy_used_mj, "mJ", "Used on the leg")};
  }
};

struct EnvId {
  std::uint32_t id = 0;

  static constexpr auto fields() {
    using Self = EnvId;
    return std::array{SIMRUN_FIELD(id, "", "A region_id")};
  }
};

struct AutoDriveStatus {
  std::uint32_t cmd_id = 0;
  std::uint8_t current_node_idx = 0;
  bool route_complete = false;
  std::uint8_t num_stats = 0;
  std::array<ManeuverStats, 8> node_stats{};
  std::uint8_t num_environments_used = 0;
  std::array<EnvId, 4> environment_ids{};

  static constexpr MessageInfo info{"AutoDriveStatus", 61, Direction::Outbound,
                                    "Sent at each node, and when a route ends short of one."};
  static constexpr auto fields() {
    using Self = AutoDriveStatus;
    return std::array{
        SIMRUN_FIELD(cmd_id, "", "The route's: one more than the command before it"),
        SIMRUN_FIELD(current_node_idx, "", "The node just reached or missed; it saturates"),
        SIMRUN_FIELD(route_complete, "", "Whether all nodes have been reached"),
        SIMRUN_FIELD(num_stats, "", "Entries of node_stats in use"),
        SIMRUN_FIELD(node_stats, "", "The last eight nodes reached").counted_by("num_stats"),
        SIMRUN_FIELD(num_environments_used, "", "Entries of environment_ids in use"),
        SIMRUN_FIELD(environment_ids, "", "The first four regions that tuned the route")
            .counted_by("num_environments_used")};
  }
};

struct RouteSpeed {
  double speed_mps = 0;

  static constexpr MessageInfo info{
      "RouteSpeed", 62, Direction::Internal,
      "A model wants its next route driven at just this speed, whatever that route's mode."};
  static constexpr auto fields() {
    using Self = RouteSpeed;
    return std::array{SIMRUN_FIELD(speed_mps, "m/s", "In place of the autopilot's own")};
  }
};

struct RouteCancel {
  std::uint8_t reserved = 0;

  static constexpr MessageInfo info{
      "RouteCancel", 82, Direction::Internal,
      "A model ends the route that it asked for, and the motor stops."};
  static constexpr auto fields() {
    using Self = RouteCancel;
    return std::array{SIMRUN_FIELD(reserved, "", "Ignored")};
  }
};

enum class RouteResult : std::uint8_t { Complete, Missed, Replaced, LostMotor };
constexpr auto enum_names(RouteResult) {
  return name_list("Complete", "Missed", "Replaced", "LostMotor");
}

struct RouteEnded {
  Text<24> requester;
  RouteResult result = RouteResult::Complete;

  static constexpr MessageInfo info{"RouteEnded", 83, Direction::Internal,
                                    "A route that a model asked for is over, and not because that "
                                    "model cancelled or replaced it."};
  static constexpr auto fields() {
    using Self = RouteEnded;
    return std::array{SIMRUN_FIELD(requester, "", "The model's name"),
                      SIMRUN_FIELD(result, "", "How it ended")};
  }
};

struct RouteLeg {
  std::uint32_t node = 0;
  bool reached = false;
  double target_x_m = 0;
  double target_y_m = 0;
  double duration_s = 0;
  double distance_m = 0;
  double energy_j = 0;

  static constexpr MessageInfo info{"RouteLeg", 74, Direction::Outbound,
                                    "The drive to one node, in full precision, when it ends."};
  static constexpr auto fields() {
    using Self = RouteLeg;
    return std::array{SIMRUN_FIELD(node, "", "Counted from 0"),
                      SIMRUN_FIELD(reached, "", "False if the route ended short of it"),
                      SIMRUN_FIELD(target_x_m, "m", "After the transform"),
                      SIMRUN_FIELD(target_y_m, "m", "After the transform"),
                      SIMRUN_FIELD(duration_s, "s", "Time taken"),
                      SIMRUN_FIELD(distance_m, "m", "Path length"),
                      SIMRUN_FIELD(energy_j, "J", "Energy used")};
  }
};

}  // namespace simrun
