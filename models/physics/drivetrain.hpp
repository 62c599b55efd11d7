// A vehicle with mass: its parameters, the road's forces and its energy balance. Its equations are
// in traction.hpp.
#pragma once

#include <optional>

#include "engine/simulation/per_sender.hpp"
#include "models/messages/loads.hpp"
#include "models/physics/drive_warnings.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct DrivetrainParams {
  double mass_kg = 0;
  double payload_kg = 0;
  double rolling_resistance = 0.015;
  double drag_area_m2 = 0;
  double air_density_kg_m3 = 1.2;
  double max_accel_mps2 = 1;
  double max_brake_mps2 = 2;
  double max_cornering_mps2 = 2;
  double max_power_w = 1e6;
  double max_regen_w = 1e6;
  double regen_fraction = 1;
  double efficiency = 0.85;
  double auxiliary_w = 0;
  double motor_heat_capacity_j_k = 2000;
  double speed_tolerance_mps = 0.1;

  static constexpr TableInfo info{
      "drivetrain", "Gives the vehicle mass and limits. It needs a circuit battery.", true};
  static constexpr auto fields() {
    using Self = DrivetrainParams;
    return std::array{
        SIMRUN_FIELD(mass_kg, "kg", "Empty, with its pack").positive().required(),
        SIMRUN_FIELD(payload_kg, "kg", "Added to the mass, until a shift or a Payload changes it")
            .at_least(0),
        SIMRUN_FIELD(rolling_resistance, "", "Rolling force over weight").between(0, 1),
        SIMRUN_FIELD(drag_area_m2, "m^2", "Drag coefficient times frontal area").at_least(0),
        SIMRUN_FIELD(air_density_kg_m3, "kg/m^3", "Of still air").at_least(0),
        SIMRUN_FIELD(max_accel_mps2, "m/s^2", "The most that it speeds up").positive(),
        SIMRUN_FIELD(max_brake_mps2, "m/s^2", "The most that braking slows it; 0 coasts")
            .at_least(0),
        SIMRUN_FIELD(max_cornering_mps2, "m/s^2", "The most sideways that routes plan for")
            .positive(),
        SIMRUN_FIELD(max_power_w, "W", "At the wheels, before derating").at_least(0),
        SIMRUN_FIELD(max_regen_w, "W", "From the wheels, before derating").at_least(0),
        SIMRUN_FIELD(regen_fraction, "", "The motor's share of braking").between(0, 1),
        SIMRUN_FIELD(efficiency, "", "Between pack and wheels, either way").positive(1),
        SIMRUN_FIELD(auxiliary_w, "W", "A constant load, served before the motor").at_least(0),
        SIMRUN_FIELD(motor_heat_capacity_j_k, "J/K", "What the drive's losses heat").positive(),
        SIMRUN_FIELD(speed_tolerance_mps, "m/s", "Further from a profile than this is a miss")
            .positive()};
  }
};

class Drivetrain : public Model<Drivetrain> {
 public:
  static constexpr std::string_view name = "drivetrain";
  using Tables = List<DrivetrainParams>;
  using Receives = List<InternalEnvData, Slope, ExtraLoad, Payload>;
  using Writes = List<plant::Traction<double>, Dynamics, LoadAccount>;

  struct Summary {
    double rolling_j;
    double air_j;
    double slope_j;
    double kinetic_j;
    double brakes_j;
    double drive_loss_j;
    double auxiliary_j;
    double balance_error_percent;
    double wh_per_km;
    double range_km;
    double profile_missed_s;
    double max_speed_error_mps;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(rolling_j, "J", "Work against rolling resistance"),
          SIMRUN_FIELD(air_j, "J", "Work against drag"),
          SIMRUN_FIELD(slope_j, "J", "Height gained; negative downhill"),
          SIMRUN_FIELD(kinetic_j, "J", "Put into the vehicle's motion, and still there"),
          SIMRUN_FIELD(brakes_j, "J", "Lost in the friction brakes"),
          SIMRUN_FIELD(drive_loss_j, "J", "Lost between pack and wheels"),
          SIMRUN_FIELD(auxiliary_j, "J", "Taken by the auxiliary load"),
          SIMRUN_FIELD(balance_error_percent, "%", "Energy given less energy spent, over its size"),
          SIMRUN_FIELD(wh_per_km, "Wh/km", "Energy used for each kilometre"),
          SIMRUN_FIELD(range_km, "km", "How far a full pack would last; none after charging"),
          SIMRUN_FIELD(profile_missed_s, "s", "Time off its profile, and what was left undriven")
              .total(),
          SIMRUN_FIELD(max_speed_error_mps, "m/s", "The furthest that it was from its profile")};
    }
  };

  static bool used(const Scenario& scenario);
  static void validate(const Scenario& scenario);
  void configure(Port& port);
  void start(Port& port);
  void react_to_change(Port& port);
  void wake(Port& port) { warnings_.watch(port); }
  void on(const InternalEnvData& /*conditions*/, Port& port) { on_road_change(port); }
  void on(const Slope& slope, Port& port);
  void on(const ExtraLoad& load, Port& port);
  void on(const Payload& payload, Port& port);

  static const plant::DriveSignals<double>& signals(const Vehicle& vehicle) {
    return vehicle.plant.drive_now;
  }
  [[nodiscard]] Summary summary(const Port& port) const;

 private:
  void on_road_change(Port& port);
  void configure_mass(Port& port);
  void configure_loads(Port& port) const;
  void configure_road(Port& port) const;

  DriveWarnings warnings_;
  std::optional<double> incline_percent_;  // The grade of a profile or a route, while it lasts.
  PerSender extra_loads_w_;
  PerSender payloads_kg_;
  double own_payload_kg_ = 0;  // The key `payload_kg`, as it was last configured.
  double mass_kg_ = 0;
  // Kinetic energy that cost no work: that of the start, and of mass that joined on the move.
  double brought_j_ = 0;
  bool reports_extra_load_ = false;
};

}  // namespace simrun
