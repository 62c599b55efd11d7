// Drives the motor from a table of speed against time, or loads the pack from one of current or
// power. It sends one ramp for each row, and with it what else the table says of that moment.
#pragma once

#include "models/control/profile/drive_cycle.hpp"
#include "models/messages/loads.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct ProfileParams {
  Text<256> file;
  Text<128> sheet;
  Text<64> time;
  Text<64> speed;
  Text<64> grade;
  Text<64> current;
  Text<64> power;
  Text<64> yaw_rate;
  Text<64> extra_load;
  Text<64> ambient;
  Text<64> elevation;
  Text<64> measured_power;
  Text<16> current_unit;
  Text<16> power_unit;
  Text<16> time_unit;
  Text<16> speed_unit;
  Text<16> grade_unit;
  double speed_scale = 1;
  double current_scale = 1;
  double power_scale = 1;
  std::uint32_t repeat = 1;

  static constexpr TableInfo info{"profile", "Speed, current or power against time, from a table.",
                                  true};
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
        SIMRUN_FIELD(power, "", "The column of power, for a test bench; positive discharges"),
        SIMRUN_FIELD(yaw_rate, "", "The column of yaw rate; positive turns left"),
        SIMRUN_FIELD(extra_load, "", "The column of power for heating, lifts and the like"),
        SIMRUN_FIELD(ambient, "", "The column of air temperature"),
        SIMRUN_FIELD(elevation, "", "The column of height, which gives the slope"),
        SIMRUN_FIELD(measured_power, "", "The column of pack power to compare the run with"),
        SIMRUN_FIELD(time_unit, "", "s, ms, min, h, d, us or ns"),
        SIMRUN_FIELD(speed_unit, "", "m/s, km/h, mph or rpm"),
        SIMRUN_FIELD(grade_unit, "", "fraction, percent, permille, deg or rad"),
        SIMRUN_FIELD(current_unit, "", "A, mA or uA"),
        SIMRUN_FIELD(power_unit, "", "W or kW, for the column of a test bench"),
        SIMRUN_FIELD(current_scale, "",
                     "Multiplies every current; -1 for a log where negative discharges")
            .between(-1e6, 1e6),
        SIMRUN_FIELD(power_scale, "",
                     "Multiplies power or measured_power; -1 where negative discharges")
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
  using Publishes = List<MotorRamp, Steering, Slope, Ambient, ExtraLoad, PackLoad>;
  using Writes = List<plant::SpeedTracking::Constants<double>, plant::PowerLoad::Constants<double>,
                      plant::PowerLoad::State<double>, plant::PowerComparison::Constants<double>,
                      plant::PowerComparison::State<double>, SpeedSchedule>;

  static void read_files(FileReading& reading);
  static bool used(const Scenario& scenario) { return scenario.gives<ProfileParams>(); }
  static void derive_values(Scenario& scenario);
  static void review_scenario(const Scenario& scenario, Draft& draft);

  void start(Port& port);
  void react_to_change(Port& port);
  void wake(Port& port);
  void on(const MotorHandover& handover, Port& port);

 private:
  bool renew_scales(const Port& port);
  void send_ramp(Port& port);
  void warn_if_clipped(Port& port);
  void send_conditions(const DriveCycle& cycle, Port& port);
  void finish(Port& port);

  bool is_running_ = false;
  double scale_ = 0;  // The factor from table values to rpm, amperes or watts.
  double measured_scale_ = 0;
  std::uint32_t lap_ = 0;
  std::int64_t lap_start_us_ = 0;
  // These four are the last values sent.
  double grade_percent_ = unset;
  double yaw_rate_rad_s_ = unset;
  double extra_load_w_ = unset;
  double ambient_c_ = unset;
  std::size_t row_ = 0;  // The row at which the segment being driven starts.
  Tick ramp_end_tick_ = 0;
  bool watches_current_ = false;  // This is true on a test bench, until a limit has been warned of.
};

}  // namespace simrun
