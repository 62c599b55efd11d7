// The order in which models start, wake after a step, and receive each message.
#include "models/order.hpp"

#include "models/control/autopilot/autopilot.hpp"
#include "models/control/mission/mission.hpp"
#include "models/control/profile/measured_power.hpp"
#include "models/control/profile/profile.hpp"
#include "models/control/rover/rover.hpp"
#include "models/control/shift/shift.hpp"
#include "models/control/supervisor/supervisor.hpp"
#include "models/control/trajectory/tracker.hpp"
#include "models/physics/battery.hpp"
#include "models/physics/cell.hpp"
#include "models/physics/charger.hpp"
#include "models/physics/drivetrain.hpp"
#include "models/physics/extra_loads.hpp"
#include "models/physics/fitted_range.hpp"
#include "models/physics/further_losses.hpp"
#include "models/physics/kinematics.hpp"
#include "models/physics/lifecycle.hpp"
#include "models/physics/motor.hpp"
#include "models/physics/pack.hpp"
#include "models/physics/protection.hpp"
#include "models/physics/thermal.hpp"
#include "models/sensors/gps.hpp"
#include "models/sensors/health.hpp"
#include "models/sensors/imu.hpp"
#include "models/sensors/rover_reports.hpp"
#include "models/sensors/wheels.hpp"
#include "models/world/environment.hpp"
#include "models/world/routes/route_file.hpp"
#include "models/world/site.hpp"

namespace simrun {

Assembly<Vehicle> vehicle_simulator() {
  Assembly<Vehicle> models;
  models.add<Lifecycle>();
  // The profile comes before the motor, so that its next ramp is there when the last one ends.
  models.add<Profile>();
  // Each model of the vehicle's physics comes after those that it reads.
  models.add<Motor>();
  models.add<Kinematics>();
  models.add<Pack>();
  models.add<Battery>();
  models.add<Thermal>();
  models.add<Environment>();
  // These models need the conditions, so they come after the environment.
  models.add<Cell>();
  models.add<Drivetrain>();
  models.add<ExtraLoads>();
  models.add<FurtherLosses>();
  models.add<Protection>();
  models.add<Charger>();
  // Controllers come next: they judge the finished step, in the region where it ended.
  models.add<Autopilot>();
  models.add<Supervisor>();
  models.add<RouteFile>();
  models.add<Mission>();
  models.add<Shift>();
  models.add<Site>();
  models.add<Tracker>();
  models.add<Rover>();
  // Reporting models come after all that they report on.
  models.add<Wheels>();
  models.add<Health>();
  models.add<RoverReports>();
  models.add<Imu>();
  models.add<Gps>();
  models.add<MeasuredPower>();
  models.add<FittedRange>();
  models.schema.built_in_models = models.schema.models.size();
  return models;
}

}  // namespace simrun
