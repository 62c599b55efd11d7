// The progress along a route and the totals of its legs, which the autopilot reports.
#pragma once

#include "engine/core/time.hpp"
#include "models/messages/route.hpp"
#include "models/physics/signals.hpp"

namespace simrun {

class RouteProgress {
 public:
  RouteProgress() = default;
  RouteProgress(const Paged<AutoDriveCommand>& command, std::uint32_t cmd_id, Tick tick,
                const Signals<double>& now);

  [[nodiscard]] const Paged<AutoDriveCommand>& command() const { return command_; }
  [[nodiscard]] std::size_t node_count() const { return node_count_; }
  [[nodiscard]] const AutoDriveStatus& status() const { return status_; }
  [[nodiscard]] Tick start_tick() const { return start_tick_; }

  /// The node being driven to, with the run's counters as they stood when its leg began.
  [[nodiscard]] const RouteLeg& leg() const { return leg_; }

  /// Returns a node's position after the route's transform.
  [[nodiscard]] std::array<double, 2> target(std::size_t node) const {
    if (has_transform_) return target_of(command_, node);
    const Point2D& point = command_[node].target_pos;
    return {point.x, point.y};
  }

  /// Where the vehicle was when the route began.
  [[nodiscard]] const std::array<double, 2>& start() const { return start_; }

  /// When the present node times out, or `never`.
  [[nodiscard]] Tick deadline() const {
    if (timeout_ticks_ == never || paused_since_ != never) return never;
    return leg_tick_ + paused_ticks_ + timeout_ticks_;
  }

  /// Time for which the vehicle is held still does not count against a node's timeout.
  void set_paused(bool is_paused, Tick tick);

  void note_region(std::uint32_t region_id);

  /// Closes the present leg and returns its report. If its node was reached, the next leg begins.
  RouteLeg end_leg(bool reached, Tick tick, const Signals<double>& now);

 private:
  void begin_leg(std::uint32_t node, Tick tick, const Signals<double>& now);
  void add_stats(double final_energy_j, const RouteLeg& account);

  Paged<AutoDriveCommand> command_;
  std::size_t node_count_ = 0;
  bool has_transform_ = false;
  AutoDriveStatus status_;
  RouteLeg leg_;
  std::array<double, 2> start_{};
  Tick start_tick_ = 0;
  Tick leg_tick_ = 0;
  Tick timeout_ticks_ = never;
  Tick paused_ticks_ = 0;  // How long this leg has been paused.
  Tick paused_since_ = never;
};

}  // namespace simrun
