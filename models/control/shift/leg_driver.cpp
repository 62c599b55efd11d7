#include "models/control/shift/leg_driver.hpp"

#include "models/control/autopilot/autopilot.hpp"
#include "models/control/shift/shift.hpp"

namespace simrun {

void LegDriver::drive_on(const Leg& leg, double speed_mps, Port& port) {
  first_ = node_;
  end_ = leg.section_end(first_);
  is_driving_ = true;
  // This form zeroes the padding too, so that the run knows a long route when it comes again.
  auto head = AutoDriveCommand();
  head.route_name = leg.name();
  head.mode = DriveMode::ManualTuning;
  head.use_environment_tuning = port.params<ShiftParams>().use_environment_tuning;
  const std::vector<AutoDriveCommand> pages = leg.pages(head, first_, end_);
  const double planned_mps = leg.speed_mps(first_);
  drive_route_at(is_set(planned_mps) ? planned_mps : speed_mps, Paged<AutoDriveCommand>(pages),
                 port);
}

void LegDriver::note_leg(const RouteLeg& leg) {
  // The end of the section is left to `end_section`, as a fault may withhold this message.
  if (is_driving_ && leg.reached) node_ = std::min(first_ + leg.node + 1, end_ - 1);
}

void LegDriver::end_section(bool is_complete) {
  if (is_complete) node_ = end_;
  is_driving_ = false;
}

// A Slope rises towards the vehicle's nose, so it changes sign where the vehicle reverses to a
// node.
void LegDriver::follow_slope(const Leg* leg, Port& port) {
  Slope slope;
  if (const double percent = leg != nullptr ? leg->slope_percent(node_) : unset; is_set(percent)) {
    const LocalPoint target = leg->position(node_);
    const auto& pose = port.vehicle.plant.pose;
    const double ahead_m =
        (target.east_m - port.now().x_m) * pose.cos + (target.north_m - port.now().y_m) * pose.sin;
    const bool is_reversing = port.vehicle.motor.status.speed_rpm < 0 && ahead_m < 0;
    slope = {is_reversing ? -percent : percent, true};
  }
  if (slope.is_active == slope_.is_active && slope.incline_percent == slope_.incline_percent)
    return;
  slope_ = slope;
  port.publish(slope);
}

}  // namespace simrun
