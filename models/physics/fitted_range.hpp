// Says when a run leaves the temperatures, currents, speeds or power of the data that its cell or
// its vehicle was fitted to. Results beyond them are extrapolated.
#pragma once

#include <bitset>

#include "models/physics/vehicle.hpp"

namespace simrun {

class FittedRange : public Model<FittedRange> {
 public:
  static constexpr std::string_view name = "fitted_range";
  using Writes = List<plant::PowerMeter::Constants<double>>;

  struct Summary {
    double cell_out_of_range_s = unset;
    double vehicle_out_of_range_s = unset;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{
          SIMRUN_FIELD(cell_out_of_range_s, "s", "When the cell first left the range of its fit"),
          SIMRUN_FIELD(vehicle_out_of_range_s, "s", "When the vehicle first left that of its own")};
    }
  };

  static void read_files(FileReading& reading);
  static bool used(const Scenario& scenario);
  static void configure(Port& port);
  void start(Port& port) { watch(port); }
  void react_to_change(Port& port) { watch(port); }
  void wake(Port& port) { watch(port); }
  [[nodiscard]] Summary summary(const Port& /*port*/) const { return first_left_; }

  static constexpr std::size_t range_count = 5;

 private:
  void watch(Port& port);

  std::bitset<range_count> has_left_;
  Summary first_left_;
};

}  // namespace simrun
