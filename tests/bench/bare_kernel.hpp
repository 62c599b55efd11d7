// The default equations on a straight line and nothing else: the limit of how fast a run can be.
#pragma once

#include <cstddef>
#include <cstdint>

namespace simrun::bench {

struct Case {
  double mps_per_rpm;
  double idle_current_a;
  double current_coefficient;
  double resistance_ohm;
  double max_voltage_v;
  double min_voltage_v;
  double motor_heating_per_rpm;
  double motor_cooling_per_s;
  double battery_heating_per_rpm;
  double battery_cooling_per_s;
  double ambient_temp_c;
  double heading_cos;
  double heading_sin;
};

struct Final {
  double x_m;
  double y_m;
  double distance_m;
  double voltage_v;
  double energy_j;
  double motor_temp_c;
  double battery_temp_c;
};

struct Step {
  double rpm;
  double load;  // |rpm| to the power of the current exponent
};

// Plain pointers: a container's inline functions, once built for AVX-512, could be the copy that
// the linker gives to every CPU.
struct Job {
  const Step* steps;
  std::size_t step_count;
  std::int64_t ticks_per_step;
  const Case* cases;
  Final* finals;
  std::size_t case_count;
};

// Runs `registers` (1 to 4) times `Lanes` cases at once. The CPU must have such lanes.
template <int Lanes>
void run_bare(const Job& job, int registers);

}  // namespace simrun::bench
