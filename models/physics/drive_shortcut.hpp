// What Motor does to the plant when one Drive follows another, for a Batch to do in its place. The
// batch compares the two whenever it delivers a Drive, so they cannot drift apart unnoticed.
#pragma once

#include <cstring>

#include "engine/simulation/batch.hpp"
#include "models/messages/motor.hpp"
#include "models/physics/plant.hpp"

namespace simrun {

inline void write_drive(const std::byte* command, LanePlant lane) {
  using Plant = plant::Plant<double>;
  const auto value = [&](std::size_t offset) -> double& { return lane[offset / sizeof(double)]; };
  Drive drive;
  std::memcpy(&drive, command, sizeof drive);
  // Adding 0 turns -0 into 0.
  value(offsetof(Plant, rotor.wanted_rpm)) =
      (drive.speed_mps + 0.0) / value(offsetof(Plant, constants.chassis.mps_per_rpm));
  value(offsetof(Plant, rotor.owed_rpm)) = 0;
  value(offsetof(Plant, constants.demand.yaw_rate_rad_s)) =
      value(offsetof(Plant, constants.demand.max_rpm)) > 0 ? drive.yaw_rate_rad_s + 0.0 : 0;
}

inline constexpr Shortcut drive_shortcut{Drive::info.id, MotorStatus::info.id, &write_drive};

}  // namespace simrun
