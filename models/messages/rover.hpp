// Messages between a rover's boards and its base station.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

struct DrivingBoardMotorMessage {
  float distance_to_go = 0;
  float turning_radius = 0;

  static constexpr MessageInfo info{
      "DrivingBoardMotorMessage", 170, Direction::Inbound,
      "Drives a distance along a circle or a line. It pre-empts any other command."};
  static constexpr auto fields() {
    using Self = DrivingBoardMotorMessage;
    return std::array{
        SIMRUN_FIELD(distance_to_go, "m", "Negative in reverse; 0 stops").between(-1e9, 1e9),
        SIMRUN_FIELD(turning_radius, "m", "Positive if the centre is on the left; 0 is straight")};
  }
};

struct DrivingBoardMotorPeriodicProgress {
  float distance_left = 0;

  static constexpr MessageInfo info{
      "DrivingBoardMotorPeriodicProgress", 171, Direction::Outbound,
      "When a drive begins, at rover.progress_rate_hz, and when it is done."};
  static constexpr auto fields() {
    using Self = DrivingBoardMotorPeriodicProgress;
    return std::array{SIMRUN_FIELD(distance_left, "m", "Never negative; 0 once it has arrived")};
  }
};

enum class BoardState : std::uint8_t { Idle, Operating, Calibrating, Error };
constexpr auto enum_names(BoardState) {
  return name_list("IDLE", "OPERATING", "CALIBRATING", "ERROR");
}

struct MotorInformation {
  BoardState state = BoardState::Idle;
  std::int32_t motor_id = 0;
  float rpm = 0;
  float voltage = 0;
  float encoder_angle = 0;

  static constexpr auto fields() {
    using Self = MotorInformation;
    return std::array{SIMRUN_FIELD(state, "", "OPERATING while it turns"),
                      SIMRUN_FIELD(motor_id, "", "From 1 to 6, in the order of the message"),
                      SIMRUN_FIELD(rpm, "rpm", "Of the shaft, in the last step"),
                      SIMRUN_FIELD(voltage, "V", "Of the pack"),
                      SIMRUN_FIELD(encoder_angle, "deg", "Of the shaft, from 0 up to 360")};
  }
};

struct DrivingBoardDiagnostics {
  BoardState state = BoardState::Idle;
  MotorInformation front_left_motor;
  MotorInformation middle_left_motor;
  MotorInformation back_left_motor;
  MotorInformation front_right_motor;
  MotorInformation middle_right_motor;
  MotorInformation back_right_motor;

  static constexpr MessageInfo info{"DrivingBoardDiagnostics", 172, Direction::Outbound,
                                    "The six motors, at rover.diagnostics_rate_hz."};
  static constexpr auto fields() {
    using Self = DrivingBoardDiagnostics;
    return std::array{SIMRUN_FIELD(state, "", "ERROR while overheated, or once the pack is empty"),
                      SIMRUN_FIELD(front_left_motor, "", "Motor 1"),
                      SIMRUN_FIELD(middle_left_motor, "", "Motor 2"),
                      SIMRUN_FIELD(back_left_motor, "", "Motor 3"),
                      SIMRUN_FIELD(front_right_motor, "", "Motor 4"),
                      SIMRUN_FIELD(middle_right_motor, "", "Motor 5"),
                      SIMRUN_FIELD(back_right_motor, "", "Motor 6")};
  }
};

enum class RoverMode : std::uint8_t { Manual, Auto };
constexpr auto enum_names(RoverMode) { return name_list("MODE_MANUAL", "MODE_AUTO"); }

struct BasestationControlMode {
  RoverMode mode = RoverMode::Manual;

  static constexpr MessageInfo info{"BasestationControlMode", 173, Direction::Inbound,
                                    "Chooses who may drive. A run starts in MODE_AUTO."};
  static constexpr auto fields() {
    using Self = BasestationControlMode;
    return std::array{
        SIMRUN_FIELD(mode, "", "MODE_MANUAL admits only the rover's own commands").required()};
  }
};

struct BasestationManualDrive {
  std::int32_t forward_backward = 0;
  std::int32_t turn = 0;

  static constexpr MessageInfo info{"BasestationManualDrive", 177, Direction::Inbound,
                                    "A joystick's position, which holds until the next command. "
                                    "Centred, it ends manual driving."};
  static constexpr auto fields() {
    using Self = BasestationManualDrive;
    return std::array{
        SIMRUN_FIELD(forward_backward, "", "Positive is forwards; up to rover.manual_full_scale"),
        SIMRUN_FIELD(turn, "", "Positive is to the right; up to rover.manual_full_scale")};
  }
};

struct BasestationManualBrake {
  bool brake = false;

  static constexpr MessageInfo info{"BasestationManualBrake", 178, Direction::Inbound,
                                    "Holds the vehicle still, whatever drives it, or lets it go."};
  static constexpr auto fields() {
    using Self = BasestationManualBrake;
    return std::array{
        SIMRUN_FIELD(brake, "", "True engages the brake, and false releases it").required()};
  }
};

struct BasestationRoverLocalization {
  float x = 0;
  float y = 0;
  float z = 0;

  static constexpr MessageInfo info{"BasestationRoverLocalization", 174, Direction::Outbound,
                                    "The true position, at rover.localization_rate_hz."};
  static constexpr auto fields() {
    using Self = BasestationRoverLocalization;
    return std::array{SIMRUN_FIELD(x, "m", "Along x"), SIMRUN_FIELD(y, "m", "Along y"),
                      SIMRUN_FIELD(z, "m", "0: the vehicle moves in a plane")};
  }
};

enum class FixQuality : std::uint8_t { None, Gps };
constexpr auto enum_names(FixQuality) { return name_list("NO_FIX", "GPS_FIX"); }

struct SensorBoardGPSInfo {
  double latitude = 0;
  double longitude = 0;
  float altitude = 0;
  float speed = 0;
  float heading = 0;
  float hdop = 0;
  float vdop = 0;
  std::int32_t satellites = 0;
  FixQuality fix_quality = FixQuality::None;

  static constexpr MessageInfo info{"SensorBoardGPSInfo", 175, Direction::Outbound,
                                    "A satellite fix, at gps.rate_hz."};
  static constexpr auto fields() {
    using Self = SensorBoardGPSInfo;
    return std::array{SIMRUN_FIELD(latitude, "deg", "WGS84"),
                      SIMRUN_FIELD(longitude, "deg", "WGS84"),
                      SIMRUN_FIELD(altitude, "m", "Of the site"),
                      SIMRUN_FIELD(speed, "m/s", "Over the ground; never negative"),
                      SIMRUN_FIELD(heading, "deg", "Of the nose, clockwise from north, below 360"),
                      SIMRUN_FIELD(hdop, "", "Horizontal dilution of precision"),
                      SIMRUN_FIELD(vdop, "", "Vertical dilution of precision"),
                      SIMRUN_FIELD(satellites, "", "In view"),
                      SIMRUN_FIELD(fix_quality, "", "With NO_FIX, all but satellites is 0")};
  }
};

struct SensorBoardIMUInfo {
  float accel_x = 0;
  float accel_y = 0;
  float accel_z = 0;
  float gyro_x = 0;
  float gyro_y = 0;
  float gyro_z = 0;

  static constexpr MessageInfo info{
      "SensorBoardIMUInfo", 176, Direction::Outbound,
      "Specific force and turn rates of the last step, at imu.rate_hz."};
  static constexpr auto fields() {
    using Self = SensorBoardIMUInfo;
    return std::array{SIMRUN_FIELD(accel_x, "m/s^2", "Forwards"),
                      SIMRUN_FIELD(accel_y, "m/s^2", "To the left"),
                      SIMRUN_FIELD(accel_z, "m/s^2", "Upwards; 9.81 on level ground"),
                      SIMRUN_FIELD(gyro_x, "rad/s", "Roll: only noise"),
                      SIMRUN_FIELD(gyro_y, "rad/s", "Pitch: only noise"),
                      SIMRUN_FIELD(gyro_z, "rad/s", "Yaw; positive to the left")};
  }
};

}  // namespace simrun
