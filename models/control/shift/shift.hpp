// Works through a list of stops, lap after lap, and goes to charge when the pack runs low.
// docs/guides/shifts.md has the rules.
#pragma once

#include "models/control/shift/leg_driver.hpp"
#include "models/messages/loads.hpp"
#include "models/messages/shift.hpp"

namespace simrun {

class Shift : public Model<Shift> {
 public:
  static constexpr std::string_view name = "shift";
  using Tables = List<PlacesParams, ShiftParams>;
  using Receives = List<RouteLeg, RouteEnded, MotorStatus, MotorLock, ChargerStatus>;
  using Publishes = List<ShiftStatus, AutoDriveCommand, RouteSpeed, Slope, Payload, ExtraLoad,
                         StartCharging, StopCharging>;

  struct Summary {
    double laps;
    double working_percent;
    double shift_time_s;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(laps, "", "Finished laps"),
          SIMRUN_FIELD(working_percent, "%",
                       "Time not spent on the way to, at or from the charger"),
          SIMRUN_FIELD(shift_time_s, "s", "When the last of shift.laps was finished, if it was")};
    }
  };

  static void read_files(FileReading& reading);
  static bool used(const Scenario& scenario) { return scenario.gives<ShiftParams>(); }
  static void derive_values(Scenario& scenario);
  static void validate(const Scenario& scenario);
  static void review_scenario(const Scenario& scenario, Draft& draft);
  void start(Port& port);
  void react_to_change(Port& port) { announce(port); }
  void wake(Port& port);
  void on(const RouteLeg& leg, Port& port);
  void on(const RouteEnded& ended, Port& port);
  void on(const MotorStatus& status, Port& port);
  void on(const MotorLock& lock, Port& port);
  void on(const ChargerStatus& status, Port& port);
  [[nodiscard]] Summary summary(const Port& port) const;

 private:
  [[nodiscard]] bool is_over() const;
  [[nodiscard]] bool is_travelling() const;
  [[nodiscard]] const ShiftStop& stop(const Port& port) const;
  [[nodiscard]] Leg leg(const Port& port) const;
  [[nodiscard]] double speed_mps(const Port& port) const;
  bool take_next_action(Port& port);
  bool travel(Port& port);
  void set_off(ShiftActivity activity);
  void arrive_at_stop(Port& port);
  void leave_stop(Port& port);
  void arrive_at_charger(Port& port);
  void begin_lap(Port& port);
  void follow_pause(Port& port);
  void charge_if_stranded(Port& port);
  void end_early(Severity severity, std::string_view reason, Port& port);
  void announce(Port& port);

  ShiftStatus status_;
  std::optional<ShiftStatus> reported_;
  LegDriver driver_;
  ModelSet locks_;
  Tick wait_end_tick_ = 0;
  Tick pause_tick_ = 0;
  bool is_stopping_ = false;  // The autopilot has finished, but the vehicle may still roll.
  bool is_topping_up_ = false;
  bool awaits_charge_ = false;      // Work goes on only once the present charge has ended.
  bool has_called_rescue_ = false;  // The charger has been started for this empty pack.
  bool is_returning_ = false;       // It has left the charger, and not yet reached its round.
  double extra_load_w_ = 0;         // The last load sent.
  Tick away_since_tick_ = never;    // This is set while the vehicle is not working.
  Tick away_ticks_ = 0;
  double shift_time_s_ = unset;
};

}  // namespace simrun
