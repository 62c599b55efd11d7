// The circuit battery: it scales a cell up to the pack, keeps the plant's coefficients up to date
// with charge and temperature, and cuts the pack off. Its equations are in circuit.hpp.
#pragma once

#include "models/messages/loads.hpp"
#include "models/physics/cell_coefficients.hpp"

namespace simrun {

class Cell : public Model<Cell> {
 public:
  static constexpr std::string_view name = "cell";
  using Tables = List<CellParams>;
  using Receives = List<PackLoad, ChargerStatus>;
  using Publishes = List<MotorLock>;
  using Writes = List<plant::Circuit<double>, plant::BenchLoad::Constants<double>,
                      plant::BenchLoad::State<double>, CellStatus>;

  struct Summary {
    double battery_loss_j;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(battery_loss_j, "J", "Heat in the cells, beside energy_j")};
    }
  };

  static bool used(const Scenario& scenario);
  static void validate(const Scenario& scenario) { scenario.params<CellParams>().validate(); }
  void configure(Port& port) const;
  void start(Port& port);
  void react_to_change(Port& port);
  void wake(Port& port);
  static void on(const PackLoad& load, Port& port);
  void on(const ChargerStatus& status, Port& port);

  static const plant::CircuitSignals<double>& signals(const Vehicle& vehicle) {
    return vehicle.plant.circuit_now;
  }
  static Summary summary(const Port& port) { return {port.vehicle.plant.circuit.loss_j}; }

 private:
  void warn_of_unserved_load(Port& port);
  void run_empty(Port& port);
  void disconnect(Port& port);
  void await_recovery(Port& port);

  bool is_disconnected_ = false;
  bool has_unserved_load_ = false;
  double recovery_percent_ = 0;  // An empty pack works again from this charge on.
  CellCoefficients coefficients_;
};

}  // namespace simrun
