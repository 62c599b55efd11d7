// Built once for each instruction set, with BARE_LANES cases in a register.
#include "tests/bench/bare_kernel.hpp"

#ifdef __AVX512F__
#include <immintrin.h>
#endif

namespace simrun::bench {
namespace {

constexpr int kLanes = BARE_LANES;
constexpr double kDtS = 0.01;

#if BARE_LANES == 1
using Real = double;
double get(Real value, int /*lane*/) { return value; }
void set(Real& value, int /*lane*/, double to) { value = to; }
#else
using Real [[gnu::vector_size(kLanes * sizeof(double))]] = double;
double get(Real value, int lane) { return value[lane]; }
void set(Real& value, int lane, double to) { value[lane] = to; }
#endif

// a + b on a multiplier, which some processors leave idle while their adders are busy.
Real add_aside(Real a, Real b) {
#if BARE_LANES == 8 && defined(__AVX512F__)
  return _mm512_fmadd_pd(a, _mm512_set1_pd(1), b);  // NOLINT(portability-simd-intrinsics)
#else
  return a + b;
#endif
}

// One register's worth of cases.
struct Vehicles {
  Real mps_per_rpm, idle_current_a, current_coefficient, resistance_ohm, min_voltage_v;
  Real motor_heating_per_rpm, battery_heating_per_rpm;
  Real ambient_temp_c;
  Real heading_cos, heading_sin, motor_retained, battery_retained;
  Real x_m, y_m, distance_m, voltage_v, energy_j, motor_excess_k, battery_excess_k;
  Real dx_m, dy_m, path_m, charge_c, drop_v, motor_gain_k, battery_gain_k;  // for this step

  void begin_step(const Step& step) {
    const Real current_a = idle_current_a + current_coefficient * step.load;
    const Real advance_m = mps_per_rpm * step.rpm * kDtS;
    dx_m = advance_m * heading_cos;
    dy_m = advance_m * heading_sin;
    path_m = mps_per_rpm * (__builtin_fabs(step.rpm) * kDtS);
    charge_c = current_a * kDtS;
    drop_v = charge_c * resistance_ohm;
    motor_gain_k = motor_heating_per_rpm * (__builtin_fabs(step.rpm) * kDtS);
    battery_gain_k = battery_heating_per_rpm * (__builtin_fabs(step.rpm) * kDtS);
  }

  void tick() {
    x_m = add_aside(dx_m, x_m);
    y_m = add_aside(dy_m, y_m);
    distance_m += path_m;
    const Real sagged_v = voltage_v - drop_v;
    voltage_v = sagged_v > min_voltage_v ? sagged_v : min_voltage_v;
    energy_j += voltage_v * charge_c;
    motor_excess_k = motor_excess_k * motor_retained + motor_gain_k;
    battery_excess_k = battery_excess_k * battery_retained + battery_gain_k;
  }
};

// Lanes past the last case repeat it.
Vehicles load(const Job& job, std::size_t first) {
  const auto gather = [&](double Case::*member) {
    Real value{};
    for (int lane = 0; lane < kLanes; ++lane) {
      const std::size_t index = first + lane < job.case_count ? first + lane : job.case_count - 1;
      set(value, lane, job.cases[index].*member);
    }
    return value;
  };
  Vehicles vehicles{};
  vehicles.mps_per_rpm = gather(&Case::mps_per_rpm);
  vehicles.idle_current_a = gather(&Case::idle_current_a);
  vehicles.current_coefficient = gather(&Case::current_coefficient);
  vehicles.resistance_ohm = gather(&Case::resistance_ohm);
  vehicles.min_voltage_v = gather(&Case::min_voltage_v);
  vehicles.motor_heating_per_rpm = gather(&Case::motor_heating_per_rpm);
  vehicles.motor_retained = 1 - gather(&Case::motor_cooling_per_s) * kDtS;
  vehicles.battery_heating_per_rpm = gather(&Case::battery_heating_per_rpm);
  vehicles.battery_retained = 1 - gather(&Case::battery_cooling_per_s) * kDtS;
  vehicles.ambient_temp_c = gather(&Case::ambient_temp_c);
  vehicles.voltage_v = gather(&Case::max_voltage_v);
  vehicles.heading_cos = gather(&Case::heading_cos);
  vehicles.heading_sin = gather(&Case::heading_sin);
  return vehicles;
}

void store(const Job& job, std::size_t first, const Vehicles& vehicles) {
  for (int lane = 0; lane < kLanes && first + lane < job.case_count; ++lane) {
    const double ambient_c = get(vehicles.ambient_temp_c, lane);
    job.finals[first + lane] = {get(vehicles.x_m, lane),
                                get(vehicles.y_m, lane),
                                get(vehicles.distance_m, lane),
                                get(vehicles.voltage_v, lane),
                                get(vehicles.energy_j, lane),
                                ambient_c + get(vehicles.motor_excess_k, lane),
                                ambient_c + get(vehicles.battery_excess_k, lane)};
  }
}

// Each tick waits for the one before, so only several registers in flight fill the pipelines.
// Passed by value, they are separate variables that the compiler keeps out of memory.
template <class... Registers>
[[gnu::flatten]] void drive(const Job& job, std::size_t first, Registers... vehicles) {
  const Step* const end = job.steps + job.step_count;
  if (job.ticks_per_step == 1) {  // a drive cycle: spare it the inner loop
    for (const Step* step = job.steps; step != end; ++step) {
      ((vehicles.begin_step(*step), vehicles.tick()), ...);
    }
  } else {
    for (const Step* step = job.steps; step != end; ++step) {
      (vehicles.begin_step(*step), ...);
      for (std::int64_t tick = 0; tick < job.ticks_per_step; ++tick) (vehicles.tick(), ...);
    }
  }
  ((store(job, first, vehicles), first += kLanes), ...);
}

template <std::size_t... Register>
void run_blocks(const Job& job) {
  for (std::size_t first = 0; first < job.case_count; first += sizeof...(Register) * kLanes) {
    drive(job, first, load(job, first + Register * kLanes)...);
  }
}

}  // namespace

template <int Lanes>
void run_bare(const Job& job, int registers) {
  if (registers == 1) run_blocks<0>(job);
  if (registers == 2) run_blocks<0, 1>(job);
  if (registers == 3) run_blocks<0, 1, 2>(job);
  if (registers == 4) run_blocks<0, 1, 2, 3>(job);
}

template void run_bare<kLanes>(const Job& job, int registers);

}  // namespace simrun::bench
