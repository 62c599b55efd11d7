// Built once for each instruction set, with BARE_LANES cases in a register.
#include "tests/bench/bare_physical.hpp"

#include "engine/kernel/real.hpp"

namespace simrun::bench {
namespace {

using Real = lanes::Vector;
using lanes::accumulate;
using lanes::clamp;
using lanes::max;
using lanes::min;

constexpr double dt_s = 0.01;
constexpr std::size_t width = lanes::width<Real>;
constexpr std::size_t registers = 8;
constexpr std::size_t renewal_ticks = 100;

Real all(double value) { return lanes::all<Real>(value); }

struct Curve {
  double ocv_v, slope, factor;
};

Curve look_up(const Shuttle& s, double percent) {
  const int pieces = static_cast<int>(s.ocv_v.size()) - 1;
  const double place = percent * pieces / 100;
  const int piece = clamp(static_cast<int>(place), 0, pieces - 1);
  const double rise_v = (s.ocv_v[piece + 1] - s.ocv_v[piece]) * s.in_series;
  const double low = s.resistance_factor[piece];
  return {s.ocv_v[piece] * s.in_series + rise_v * (place - piece), rise_v * pieces / 100,
          low + (s.resistance_factor[piece + 1] - low) * clamp(place - piece, 0.0, 1.0)};
}

// One register's worth of cases. Each stage is a loop of its own over the registers, so that the
// divisions of several overlap.
struct Shuttles {
  Real in_parallel, ambient_c, n_per_mps, mps_per_n, weight_n, brake_n;
  Real a_per_percent, percent_per_a, k_per_w;
  Real at_zero_v, slope, ohm, siemens, series_ohm, fast_gain, slow_gain, lag_gain;
  Real fast_siemens, slow_siemens, lag_v;
  Real speed_mps, along_m, path_m, air_j, error_mps, missed_ticks;
  Real motor_k, motor_peak_k, brakes_w, drive_loss_w, served_sum_w;
  Real soc, lag, fast_v, slow_v, pack_k, energy_w, loss_w, min_v, max_a, pack_peak_k;
  Real emf_v, out_w, in_w, share, flow;  // The stages pass these on.

  void begin(const Shuttle& s, const ShuttleCase* cases) {
    Real mass_kg{};
    for (std::size_t lane = 0; lane < width; ++lane) {
      in_parallel[lane] = cases[lane][0];
      ambient_c[lane] = cases[lane][1];
      mass_kg[lane] = s.mass_kg + cases[lane][2];
    }
    n_per_mps = mass_kg / dt_s;
    mps_per_n = dt_s / mass_kg;
    weight_n = mass_kg * s.normal_mps2;
    brake_n = mass_kg * s.max_brake_mps2;
    a_per_percent = s.capacity_ah * 36 / dt_s * in_parallel;
    percent_per_a = 1 / a_per_percent;
    k_per_w = dt_s / (s.heat_capacity_j_k * s.in_series * in_parallel);
    soc = all(s.initial_soc_percent);
    min_v = all(look_up(s, s.initial_soc_percent).ocv_v);
  }

  void renew(const Shuttle& s) {
    const Real cold = 1 / (ambient_c + pack_k + 273.15) - 1 / 298.15;
    Real per_a[4];
    Real scale{};
    for (std::size_t lane = 0; lane < width; ++lane) {
      const Curve curve = look_up(s, soc[lane] - lag[lane]);
      at_zero_v[lane] = curve.ocv_v - curve.slope * (soc[lane] - lag[lane]);
      slope[lane] = curve.slope;
      lag_v[lane] = look_up(s, soc[lane]).ocv_v - curve.ocv_v;
      scale[lane] = curve.factor * s.in_series;
      for (int i = 0; i < 4; ++i) per_a[i][lane] = __builtin_exp(s.activation_k[i] * cold[lane]);
    }
    for (int i = 0; i < 4; ++i) per_a[i] *= s.per_a[i] / in_parallel * (i < 3 ? scale : all(1));
    series_ohm = per_a[0];
    fast_gain = per_a[1] * (1 - s.kept[1]);
    slow_gain = per_a[2] * (1 - s.kept[2]);
    lag_gain = per_a[3] * (1 - s.kept[3]);
    fast_siemens = 1 / per_a[1];
    slow_siemens = 1 / per_a[2];
    ohm = series_ohm + fast_gain + slow_gain + slope * (percent_per_a + lag_gain);
    siemens = 1 / ohm;
  }

  void offer(const Shuttle& s) {
    emf_v = at_zero_v + slope * (soc - lag * s.kept[3]) - fast_v * s.kept[1] - slow_v * s.kept[2];
    const Real floor_v = max(emf_v * 0.5, all(s.min_voltage_v * s.in_series));
    const Real out_a = clamp(min((emf_v - floor_v) * siemens, soc * a_per_percent), Real{},
                             s.max_discharge_a * in_parallel);
    const Real in_a =
        clamp(min((s.max_voltage_v * s.in_series - emf_v) * siemens, (100 - soc) * a_per_percent),
              Real{}, s.max_charge_a * in_parallel);
    const Real over = max((ambient_c + motor_k - s.motor_derate_c) * s.motor_share_per_k,
                          (ambient_c + pack_k - s.battery_derate_c) * s.pack_share_per_k);
    out_w = out_a * (emf_v - out_a * ohm);
    in_w = in_a * (emf_v + in_a * ohm);
    share = clamp(1 - over, all(s.least_share), all(1));
  }

  void drive(const Shuttle& s, Real target_mps) {
    const Real way = (speed_mps == 0 ? target_mps : speed_mps) < 0 ? all(-1) : all(1);
    const Real from_mps = speed_mps * way;
    const Real wanted_mps = clamp(target_mps * way, Real{}, from_mps + s.max_gain_mps);
    const Real power_w =
        clamp((out_w - s.auxiliary_w) * s.efficiency, Real{}, s.max_power_w * share);
    const Real grip_n = weight_n * s.surface_friction;
    const Real most_n =
        min(grip_n, power_w / ((from_mps + max(wanted_mps, from_mps)) * 0.5 + 1e-12));
    const Real air_n = s.drag_n_per_mps2 * from_mps * from_mps;
    const Real resistance_n = weight_n * (s.rolling_resistance + s.grade * way) + air_n;
    const Real wanted_n = (wanted_mps - from_mps) * n_per_mps + resistance_n;
    const Real force_n = clamp(wanted_n, clamp(resistance_n - brake_n, -grip_n, Real{}), most_n);
    const Real to_mps = max(wanted_mps + (force_n - wanted_n) * mps_per_n, Real{});
    const Real mean_mps = (from_mps + to_mps) * 0.5;
    const Real step_m = mean_mps * dt_s;
    speed_mps = to_mps * way;
    accumulate(along_m, step_m * way);
    accumulate(path_m, step_m);
    accumulate(air_j, air_n * step_m);
    const Real off_mps = lanes::abs(target_mps - speed_mps);
    error_mps = max(off_mps, error_mps);
    accumulate(missed_ticks, off_mps > s.speed_tolerance_mps ? all(1) : Real{});
    flow = force_n * mean_mps;
  }

  void convert(const Shuttle& s) {
    const Real served_w = min(out_w, all(s.auxiliary_w));
    const Real regen_w = min(s.max_regen_w * share, (served_w + in_w) * (1 / s.efficiency));
    const Real shaft_w = max(max(flow, flow * s.regen_fraction), -regen_w);
    const Real electric_w = max(shaft_w * (1 / s.efficiency), shaft_w * s.efficiency);
    motor_k = motor_k * s.motor_kept + (electric_w - shaft_w) * (dt_s / s.motor_heat_capacity_j_k);
    motor_peak_k = max(motor_k, motor_peak_k);
    accumulate(brakes_w, shaft_w - flow);
    accumulate(drive_loss_w, electric_w - shaft_w);
    accumulate(served_sum_w, served_w);
    const Real pack_w = electric_w + served_w;
    flow = 2 * pack_w / (emf_v + lanes::sqrt(max(emf_v * emf_v - 4 * ohm * pack_w, Real{})));
  }

  void draw(const Shuttle& s) {
    const Real current_a = flow;
    const Real voltage_v = emf_v - current_a * ohm;
    fast_v = fast_v * s.kept[1] + fast_gain * current_a;
    slow_v = slow_v * s.kept[2] + slow_gain * current_a;
    lag = lag * s.kept[3] + lag_gain * current_a;
    soc = clamp(soc - current_a * percent_per_a, Real{}, all(100));
    const Real heat_w = current_a * (current_a * series_ohm + lag_v) +
                        fast_v * fast_v * fast_siemens + slow_v * slow_v * slow_siemens;
    pack_k = pack_k * s.pack_kept + heat_w * k_per_w;
    accumulate(energy_w, voltage_v * current_a);
    accumulate(loss_w, heat_w);
    min_v = min(voltage_v, min_v);
    max_a = max(current_a, max_a);
    pack_peak_k = max(pack_k, pack_peak_k);
  }

  void finish(const Shuttle& s, ShuttleFinals* finals) const {
    const Real values[] = {path_m,
                           weight_n * s.rolling_resistance * path_m,
                           air_j,
                           weight_n * s.grade * along_m,
                           brakes_w * dt_s,
                           drive_loss_w * dt_s,
                           served_sum_w * dt_s,
                           energy_w * dt_s,
                           loss_w * dt_s,
                           soc,
                           min_v,
                           max_a,
                           ambient_c + motor_peak_k,
                           ambient_c + pack_peak_k,
                           error_mps,
                           missed_ticks * dt_s};
    for (std::size_t lane = 0; lane < width; ++lane) {
      for (std::size_t i = 0; i < finals->size(); ++i) finals[lane][i] = values[i][lane];
    }
  }
};

}  // namespace

template <int Lanes>
[[gnu::flatten]] void run_bare_physical(const PhysicalJob& job) {
  static_assert(Lanes == width);
  const Shuttle shuttle = job.shuttle;
  for (std::size_t first = 0; first < job.case_count; first += registers * width) {
    Shuttles block[registers]{};
    for (std::size_t i = 0; i < registers; ++i)
      block[i].begin(shuttle, job.cases + first + i * width);
    for (std::size_t tick = 0; tick < job.ticks; ++tick) {
      if (tick % renewal_ticks == 0) {
        for (Shuttles& some : block) some.renew(shuttle);
      }
      const Real target_mps = all(job.targets_mps[tick]);
      for (Shuttles& some : block) some.offer(shuttle);
      for (Shuttles& some : block) some.drive(shuttle, target_mps);
      for (Shuttles& some : block) some.convert(shuttle);
      for (Shuttles& some : block) some.draw(shuttle);
    }
    for (std::size_t i = 0; i < registers; ++i)
      block[i].finish(shuttle, job.finals + first + i * width);
  }
}

template void run_bare_physical<BARE_LANES>(const PhysicalJob& job);

}  // namespace simrun::bench
