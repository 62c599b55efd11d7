// Starts and ends each charge, and keeps it within its temperature window. Its equations are in
// charging.hpp, and a shift decides when to go to it.
#pragma once

#include "models/messages/loads.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct ChargerParams {
  Text<32> at;
  double reach_m = 0.5;
  double below_percent = 20;
  double until_percent = 100;
  double current_a = unset;
  double power_w = unset;
  double voltage_v = unset;
  double end_current_a = unset;
  double efficiency = 0.9;
  double pack_heat_fraction = 0;
  double min_temp_c = 0;
  double max_temp_c = 45;

  static constexpr TableInfo info{
      "charger", "Charges a circuit battery, for a shift or on `StartCharging`.", true};
  static constexpr auto fields() {
    using Self = ChargerParams;
    return std::array{
        SIMRUN_FIELD(at, "", "The place where a shift finds it"),
        SIMRUN_FIELD(reach_m, "m", "A vehicle that stops this near is at it").at_least(0),
        SIMRUN_FIELD(below_percent, "%", "After a lap that ends below this, a shift goes to charge")
            .between(0, 100),
        SIMRUN_FIELD(until_percent, "%", "A charge ends here").positive(100),
        SIMRUN_FIELD(current_a, "A", "The most that it gives; it needs this or power_w")
            .positive(1e6),
        SIMRUN_FIELD(power_w, "W", "The most that it gives").positive(1e9),
        SIMRUN_FIELD(voltage_v, "V", "Its constant voltage; else the pack's highest").positive(),
        SIMRUN_FIELD(end_current_a, "A", "A charge also ends when it tapers to this; else C/100")
            .positive(),
        SIMRUN_FIELD(efficiency, "", "From the mains to the pack's terminals").positive(1),
        SIMRUN_FIELD(pack_heat_fraction, "", "The share of its loss that heats the pack")
            .between(0, 1),
        SIMRUN_FIELD(min_temp_c, "degC", "A colder pack is not charged"),
        SIMRUN_FIELD(max_temp_c, "degC", "A hotter pack is not charged")};
  }
};

class Charger : public Model<Charger> {
 public:
  static constexpr std::string_view name = "charger";
  using Tables = List<ChargerParams>;
  using Receives = List<StartCharging, StopCharging>;
  using Publishes = List<ChargerStatus>;
  using Writes =
      List<plant::Charging::Constants<double>, plant::Charging::State<double>, ChargerSwitch>;

  struct Summary {
    double charges;
    double charging_s;
    double charged_j;
    double charger_loss_j;
    double min_soc_percent;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(charges, "", "Charges begun, top-ups included"),
                        SIMRUN_FIELD(charging_s, "s", "Time on the charger").total(),
                        SIMRUN_FIELD(charged_j, "J", "Into the pack's terminals from the charger"),
                        SIMRUN_FIELD(charger_loss_j, "J", "Lost in the charger, beside charged_j"),
                        SIMRUN_FIELD(min_soc_percent, "%", "Lowest state of charge")};
    }
  };

  static bool used(const Scenario& scenario);
  static void validate(const Scenario& scenario);
  static void review_scenario(const Scenario& scenario, Draft& draft);
  void configure(Port& port) const;
  static void start(Port& port);
  void react_to_change(Port& port) { wake(port); }
  void wake(Port& port);
  void on(const StartCharging& request, Port& port);
  void on(const StopCharging& /*stop*/, Port& port) { enter(ChargerState::Off, port); }
  [[nodiscard]] Summary summary(const Port& port) const;

 private:
  void follow_charge(Port& port);
  void follow_temperature(Port& port);
  void enter(ChargerState state, Port& port);

  StartCharging request_;
  ChargerState state_ = ChargerState::Off;
  int charges_ = 0;
  Tick since_tick_ = 0;     // When the state last changed.
  Tick earlier_ticks_ = 0;  // The time on the charger before that.
  bool has_warned_of_taper_ = false;
  bool has_warned_of_temperature_ = false;
};

}  // namespace simrun
