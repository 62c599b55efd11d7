// The limits of one charge, from its request, the charger and the pack.
#pragma once

#include "models/physics/battery.hpp"
#include "models/physics/cell_params.hpp"
#include "models/physics/charger.hpp"

namespace simrun {

struct ChargeLimits {
  double current_a;  ///< This and the power are infinite where nothing gives them.
  double power_w;
  double voltage_v;
  double until_percent;
  double end_current_a;

  [[nodiscard]] bool has_rating() const { return current_a < infinity || power_w < infinity; }
};

/// `source` is a Scenario or a Port.
ChargeLimits charge_limits(const StartCharging& request, const auto& source) {
  // A charge that tapers to this rate is as good as over, and would otherwise never end.
  constexpr double end_c_rate = 0.01;
  const auto& charger = source.template params<ChargerParams>();
  const auto& cell = source.template params<CellParams>();
  const auto& pack = source.template params<BatteryParams>();
  const auto either = [](double value, double other) { return is_set(value) ? value : other; };
  return {either(request.current_a, either(charger.current_a, infinity)),
          either(request.power_w, either(charger.power_w, infinity)),
          std::min(either(charger.voltage_v, infinity), cell.max_voltage_v * pack.cells_in_series),
          either(request.until_percent, charger.until_percent),
          either(charger.end_current_a, end_c_rate * cell.capacity_ah * pack.cells_in_parallel)};
}

}  // namespace simrun
