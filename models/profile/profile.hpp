// Drives the motor from a table of speed against time, one ramp for each row.
#pragma once

#include "models/vehicle.hpp"

namespace simrun {

struct DriveCycle;

struct ProfileParams {
  Text<256> file;
  Text<64> time;
  Text<64> speed;
  Text<64> grade;
  Text<16> time_unit;
  Text<16> speed_unit;
  Text<16> grade_unit;
  double speed_scale = 1;
  std::uint32_t repeat = 1;

  static constexpr TableInfo info{"profile", "Speed against time, from a table.", true};
  static constexpr auto fields() {
    using Self = ProfileParams;
    return std::array{
        SIMRUN_FIELD(file, "", "A CSV file").required(),
        SIMRUN_FIELD(time, "", "The column of time, where the header leaves doubt"),
        SIMRUN_FIELD(speed, "", "The column of speed"),
        SIMRUN_FIELD(grade, "", "The column of slope"),
        SIMRUN_FIELD(time_unit, "", "s, ms, min or h"),
        SIMRUN_FIELD(speed_unit, "", "m/s, km/h, mph or rpm"),
        SIMRUN_FIELD(grade_unit, "", "fraction or percent"),
        SIMRUN_FIELD(speed_scale, "", "Multiplies every speed").between(-1000, 1000),
        SIMRUN_FIELD(repeat, "", "How many times it is driven").between(1, 1e6).structural()};
  }
};

class Profile : public Model<Profile> {
 public:
  static constexpr std::string_view name = "profile";
  using Tables = List<ProfileParams>;
  using Receives = List<MotorHandover>;
  using Publishes = List<MotorRamp>;

  static bool used(const Scenario& scenario) { return scenario.gives<ProfileParams>(); }
  static void load(Scenario& scenario, Draft& draft);
  void configure(Port& port);
  void start(Port& port) { wake(port); }
  void wake(Port& port);
  static void on(const MotorHandover& handover, Port& port);

 private:
  [[nodiscard]] std::int64_t row_us(std::size_t row) const;

  const DriveCycle* cycle_ = nullptr;
  double rpm_per_unit_ = 0;
  std::uint32_t laps_ = 0;
  std::uint32_t lap_ = 0;
  std::size_t row_ = 0;  // the start of the segment being driven
};

}  // namespace simrun
