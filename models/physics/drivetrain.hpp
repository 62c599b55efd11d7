// A vehicle with mass: the road's forces and its energy balance. Its equations are in
// traction.hpp.
#pragma once

#include <optional>

#include "engine/simulation/per_sender.hpp"
#include "models/messages/loads.hpp"
#include "models/physics/drive_warnings.hpp"
#include "models/physics/drivetrain_params.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

class Drivetrain : public Model<Drivetrain> {
 public:
  static constexpr std::string_view name = "drivetrain";
  using Tables = List<DrivetrainParams>;
  using Receives = List<InternalEnvData, Slope, ExtraLoad, Payload>;
  using Writes = List<plant::Traction<double>, plant::LinearDrag::Constants<double>,
                      plant::MotorEffort::Constants<double>, Dynamics, LoadAccount>;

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
  void on(const InternalEnvData& conditions, Port& port);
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
  bool reports_further_losses_ = false;
};

}  // namespace simrun
