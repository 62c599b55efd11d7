// The order in which models start, wake after a step, and receive each message.
#include "models/order.hpp"

#include "models/autopilot/autopilot.hpp"
#include "models/battery/battery.hpp"
#include "models/battery/cell.hpp"
#include "models/drivetrain/drivetrain.hpp"
#include "models/environment/environment.hpp"
#include "models/health/health.hpp"
#include "models/health/wheels.hpp"
#include "models/kinematics.hpp"
#include "models/lifecycle.hpp"
#include "models/mission/mission.hpp"
#include "models/motor/motor.hpp"
#include "models/profile/profile.hpp"
#include "models/protection.hpp"
#include "models/route_file/route_file.hpp"
#include "models/rover/gps.hpp"
#include "models/rover/imu.hpp"
#include "models/rover/reports.hpp"
#include "models/rover/rover.hpp"
#include "models/site/site.hpp"
#include "models/supervisor/supervisor.hpp"
#include "models/thermal.hpp"
#include "models/trajectory/tracker.hpp"

namespace simrun {

Assembly<Vehicle> vehicle_simulator() {
  Assembly<Vehicle> models;
  models.add<Lifecycle>();
  // Before the motor, so that its next ramp is there when the last one ends.
  models.add<Profile>();
  // The plant, each part after those that it reads.
  models.add<Motor>();
  models.add<Kinematics>();
  models.add<Battery>();
  models.add<Thermal>();
  models.add<Environment>();
  // The physical parts, which take over from those above and need the conditions.
  models.add<Cell>();
  models.add<Drivetrain>();
  models.add<Protection>();
  // Controllers last: they judge the finished step, in the region where it ended.
  models.add<Autopilot>();
  models.add<Supervisor>();
  models.add<RouteFile>();
  models.add<Mission>();
  // After all models that can imply its origin.
  models.add<Site>();
  models.add<Tracker>();
  models.add<Rover>();
  // Reports, after all that they report on.
  models.add<Wheels>();
  models.add<Health>();
  models.add<RoverReports>();
  models.add<Imu>();
  models.add<Gps>();
  return models;
}

}  // namespace simrun
