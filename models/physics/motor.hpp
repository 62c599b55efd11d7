// Turns commands into the plant's demand. No other model writes its speed or its steering.
#pragma once

#include "models/physics/arbiter.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct MotorParams {
  std::int16_t max_rpm = 6000;

  static constexpr TableInfo info{"motor", "The motor."};
  static constexpr auto fields() {
    using Self = MotorParams;
    return std::array{
        SIMRUN_FIELD(max_rpm, "rpm", "Faster commands are clamped, with a warning").at_least(1)};
  }
};

class Motor : public Model<Motor> {
 public:
  static constexpr std::string_view name = "motor";
  using Tables = List<MotorParams>;
  using Receives = List<MotorSequence, MotorRamp, Drive, MotorSpeed, Steering, BrakingPoint,
                        MotorLock, MotorLimit>;
  using Publishes = List<MotorStatus, MotorHandover>;
  using Writes =
      List<plant::Demand<double>, plant::Rotor<double>, plant::BrakingCurve<double>, MotorCommand>;

  void configure(Port& port) const;
  static void start(Port& port) { forget_braking_point(port); }
  void react_to_change(Port& port);
  void wake(Port& port);
  void on(const Paged<MotorSequence>& sequence, Port& port);
  void on(const MotorRamp& ramp, Port& port);
  void on(const Drive& command, Port& port);
  void on(const MotorSpeed& command, Port& port);
  void on(const Steering& steering, Port& port);
  void on(const BrakingPoint& point, Port& port);
  void on(const MotorLock& lock, Port& port);
  void on(const MotorLimit& limit, Port& port);

 private:
  bool accept(std::uint32_t cmd_id, Port& port);
  [[gnu::noinline]] void hand_over(Sender from, Sender to, Port& port);
  static void forget_braking_point(Port& port) {
    if (port.constants().braking.at_m < infinity)
      port.edit(port.constants().braking).at_m = infinity;
  }
  void steer(double yaw_rate_rad_s, Port& port);
  void apply_turn(Port& port) const;
  void follow_sequence(Port& port);
  void hold(double speed_mps, Port& port);
  void drive(double rpm, double rpm_per_tick, Port& port);
  void stop(Port& port);
  void warn_if_clamped(double rpm, Port& port);
  [[gnu::noinline]] void warn_of_clamping(double rpm, Port& port);
  void report(std::int16_t speed_rpm, bool is_active, Port& port);

  // A command that was already on its way when its model lost the motor must not win it back.
  struct Displaced {
    Sender model = outside;
    std::uint32_t cmd_id = 0;
    Tick tick = never;
    bool operator==(const Displaced&) const = default;
  };

  Arbiter arbiter_;
  Displaced displaced_;
  Paged<MotorSequence> sequence_;
  double yaw_rate_rad_s_ = 0;      // The yaw rate as asked for, before any limit.
  double held_mps_ = unset;        // The speed of a command in m/s, while it lasts.
  bool is_turn_of_drive_ = false;  // Unlike Steering, the turn of a Drive ends with its command.
  std::size_t next_step_ = 0;
  std::int64_t step_end_us_ = 0;  // This is in virtual time, so leftovers carry into the next step.
  bool has_new_cmd_id_ = false;
  // The motor warns once for each sequence, and once for all other commands of one cmd_id.
  bool has_warned_ = false;
};

}  // namespace simrun
