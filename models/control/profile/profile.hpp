// Drives the motor from a table of speed against time, or loads the pack from one of current. It
// sends one ramp for each row.
#pragma once

#include "models/control/profile/drive_cycle.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct ProfileParams {
  Text<256> file;
  Text<128> sheet;
  Text<64> time;
  Text<64> speed;
  Text<64> grade;
  Text<64> current;
  Text<16> current_unit;
  Text<16> time_unit;
  Text<16> speed_unit;
  Text<16> grade_unit;
  double speed_scale = 1;
  double current_scale = 1;
  std::uint32_t repeat = 1;

  static constexpr TableInfo info{"profile", "Speed or current against time, from a table.", true};
  static constexpr auto fields() {
    using Self = ProfileParams;
    return std::array{
        SIMRUN_FIELD(file, "", "A CSV or xlsx file").required(),
        SIMRUN_FIELD(sheet, "", "The sheet of an xlsx file; else the first with time and speed"),
        SIMRUN_FIELD(time, "", "The column of time, where the header leaves doubt"),
        SIMRUN_FIELD(speed, "", "The column of speed"),
        SIMRUN_FIELD(grade, "", "The column of slope"),
        SIMRUN_FIELD(current, "",
                     "The column of current, which makes it a test bench; positive discharges"),
        SIMRUN_FIELD(time_unit, "", "s, ms, min, h, d, us or ns"),
        SIMRUN_FIELD(speed_unit, "", "m/s, km/h, mph or rpm"),
        SIMRUN_FIELD(grade_unit, "", "fraction, percent, permille, deg or rad"),
        SIMRUN_FIELD(current_unit, "", "A, mA or uA"),
        SIMRUN_FIELD(current_scale, "",
                     "Multiplies every current; -1 for a log where negative discharges")
            .between(-1e6, 1e6),
        SIMRUN_FIELD(speed_scale, "", "Multiplies every speed").between(-1000, 1000),
        SIMRUN_FIELD(repeat, "", "How many times it is driven").between(1, 1e6).structural()};
  }
};

class Profile : public Model<Profile> {
 public:
  static constexpr std::string_view name = "profile";
  using Tables = List<ProfileParams>;
  using Receives = List<MotorHandover>;
  using Publishes = List<MotorRamp, Slope, PackLoad>;
  using Writes = List<plant::SpeedTracking::Constants<double>, SpeedSchedule>;

  static void read_files(FileReading& reading);
  static bool used(const Scenario& scenario) { return scenario.gives<ProfileParams>(); }
  static void derive_values(Scenario& scenario);

  void start(Port& port);
  void react_to_change(Port& port);
  void wake(Port& port);
  void on(const MotorHandover& handover, Port& port);

 private:
  void send_ramp(Port& port);
  void warn_if_clipped(Port& port);
  void follow_grade(Port& port);
  void finish(Port& port);

  bool is_running_ = false;
  double scale_ = 0;  // The factor from table values to rpm or amperes in the last ramp.
  std::uint32_t lap_ = 0;
  std::int64_t lap_start_us_ = 0;
  double grade_percent_ = unset;  // The last grade sent.
  std::size_t row_ = 0;           // The row at which the segment being driven starts.
  Tick ramp_end_tick_ = 0;
  bool watches_current_ = false;  // This is true on a test bench, until a limit has been warned of.
};

}  // namespace simrun
