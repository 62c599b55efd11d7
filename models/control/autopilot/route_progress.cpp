#include "models/control/autopilot/route_progress.hpp"

namespace simrun {
namespace {

float in_mj(double energy_j) { return static_cast<float>(energy_j * 1000); }

}  // namespace

RouteProgress::RouteProgress(const Paged<AutoDriveCommand>& command, std::uint32_t cmd_id,
                             Tick tick, const Signals<double>& now)
    : command_(command),
      node_count_(command.size()),
      has_transform_(has_transform(command)),
      status_{.cmd_id = cmd_id},
      start_{now.x_m, now.y_m},
      start_tick_(tick) {
  begin_leg(0, tick, now);
}

void RouteProgress::begin_leg(std::uint32_t node, Tick tick, const Signals<double>& now) {
  status_.route_complete = node == node_count_;
  if (status_.route_complete) return;
  const auto [x_m, y_m] = target(node);
  leg_ = {node, false, x_m, y_m, 0, now.distance_m, now.energy_j};
  leg_tick_ = tick;
  const std::int64_t timeout_ms = command_[node].timeout_ms;
  timeout_ticks_ = timeout_ms == 0 ? never : tick_at_us(timeout_ms * 1000);
  paused_ticks_ = 0;
  paused_since_ = never;
}

void RouteProgress::set_paused(bool is_paused, Tick tick) {
  if (paused_since_ != never) paused_ticks_ += tick - paused_since_;
  paused_since_ = is_paused ? tick : never;
}

void RouteProgress::note_region(std::uint32_t region_id) {
  auto& ids = status_.environment_ids;
  auto& count = status_.num_environments_used;
  const auto is_it = [&](EnvId known) { return known.id == region_id; };
  if (count < ids.size() && std::none_of(ids.begin(), ids.begin() + count, is_it)) {
    ids[count++] = {region_id};
  }
}

RouteLeg RouteProgress::end_leg(bool reached, Tick tick, const Signals<double>& now) {
  RouteLeg account = leg_;
  account.reached = reached;
  account.duration_s = to_seconds(tick - leg_tick_);
  account.distance_m = now.distance_m - leg_.distance_m;
  account.energy_j = now.energy_j - leg_.energy_j;
  status_.current_node_idx =
      static_cast<std::uint8_t>(std::min<std::uint32_t>(leg_.node, UINT8_MAX));
  if (reached) {
    add_stats(now.energy_j, account);
    begin_leg(leg_.node + 1, tick, now);
  }
  return account;
}

void RouteProgress::add_stats(double final_energy_j, const RouteLeg& account) {
  auto& stats = status_.node_stats;
  if (status_.num_stats == stats.size()) {
    std::shift_left(stats.begin(), stats.end(), 1);
    --status_.num_stats;
  }
  stats[status_.num_stats++] = {
      in_mj(leg_.energy_j), in_mj(final_energy_j),
      account.distance_m > 0 ? in_mj(account.energy_j / account.distance_m) : 0,
      in_mj(account.energy_j)};
}

}  // namespace simrun
