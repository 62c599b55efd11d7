// The vehicle's geometry and pose. Its equations are in pose.hpp.
#pragma once

#include "models/messages/telemetry.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct VehicleParams {
  double mps_per_rpm = 0.01;
  double max_yaw_rate_rad_s = 1.5;
  double min_turn_radius_m = 0;
  double x_m = 0;
  double y_m = 0;
  double heading_rad = 0;
  double speed_mps = 0;

  static constexpr TableInfo info{"vehicle", "Gearing, steering and how the vehicle starts."};
  static constexpr auto fields() {
    using Self = VehicleParams;
    return std::array{
        SIMRUN_FIELD(mps_per_rpm, "m/s", "Speed for each rpm of the motor").positive(),
        SIMRUN_FIELD(max_yaw_rate_rad_s, "rad/s", "The fastest turn")
            .positive(plant::highest_yaw_rate_rad_s),
        SIMRUN_FIELD(min_turn_radius_m, "m", "The tightest turn; 0 turns on the spot").at_least(0),
        SIMRUN_FIELD(x_m, "m", "Start position").initial(),
        SIMRUN_FIELD(y_m, "m", "Start position").initial(),
        SIMRUN_FIELD(heading_rad, "rad", "Start heading, anticlockwise from x").initial(),
        SIMRUN_FIELD(speed_mps, "m/s", "Speed at the start; only a drivetrain carries it on")
            .between(-1000, 1000)
            .initial()};
  }
};

struct Kinematics : Model<Kinematics> {
  static constexpr std::string_view name = "kinematics";
  using Tables = List<VehicleParams>;
  using Receives = List<KinematicsRequest, Steering>;
  using Publishes = List<KinematicsData>;
  using Writes = List<plant::Chassis<double>, plant::Pose<double>>;

  struct Summary {
    double distance_m;
    double final_x_m;
    double final_y_m;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(distance_m, "m", "Path length"),
                        SIMRUN_FIELD(final_x_m, "m", "Position at the end"),
                        SIMRUN_FIELD(final_y_m, "m", "Position at the end")};
    }
  };

  static void configure(Port& port) {
    const auto& params = port.params<VehicleParams>();
    const bool turns_on_the_spot = params.min_turn_radius_m == 0;
    port.edit(port.constants().chassis) = {
        .mps_per_rpm = params.mps_per_rpm,
        .max_yaw_rate_rad_s = params.max_yaw_rate_rad_s,
        .standing_yaw_rate_rad_s = turns_on_the_spot ? params.max_yaw_rate_rad_s : 0,
        .max_curvature_per_m = turns_on_the_spot ? 0 : 1 / params.min_turn_radius_m};
  }

  static void start(Port& port) {
    const auto& params = port.params<VehicleParams>();
    // Adding 0 turns -0 into 0, whose sign no shortcut of the kernel can change.
    port.start_at(port.now().x_m, params.x_m + 0.0);
    port.start_at(port.now().y_m, params.y_m + 0.0);
    port.start_at(port.now().heading_rad, params.heading_rad + 0.0);
    port.start_at(port.now().speed_mps, params.speed_mps + 0.0);
    port.start_at(port.now().motor_rpm, params.speed_mps / params.mps_per_rpm + 0.0);
    align(port);
  }

  static void on(const Steering& /*steering*/, Port& port) { align(port); }

  static void on(const KinematicsRequest& /*request*/, Port& port) {
    const Vehicle& vehicle = port.vehicle;
    const std::int64_t elapsed_us = (port.tick() - vehicle.motor.since_tick) * dt_us;
    port.publish(KinematicsData{
        vehicle.motor.status.cmd_id,
        static_cast<std::uint32_t>(std::min<std::int64_t>(elapsed_us, UINT32_MAX)),
        static_cast<float>(port.now().x_m), static_cast<float>(vehicle.speed_mps())});
  }

  static Summary summary(const Port& port) {
    return {port.now().distance_m, port.now().x_m, port.now().y_m};
  }

 private:
  // Takes the unit vector afresh from the heading, so rounding cannot build up from turn to turn.
  static void align(Port& port) {
    auto& pose = port.edit(port.vehicle.plant.pose);
    const math::SinCos direction = math::sin_cos(port.now().heading_rad);
    pose.cos = direction.cos;
    pose.sin = direction.sin;
  }
};

}  // namespace simrun
