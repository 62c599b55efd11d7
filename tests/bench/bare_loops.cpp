// Usage: simrun-bare-loops scalar|vector|baseline|avx2|avx512 < WORK.json
// Times the bare loop on the work (see work.py and physical_work.py) and prints its speed and final
// states as JSON. `vector` is the widest instruction set of this CPU.
#include <nlohmann/json.hpp>

#include <chrono>
#include <cmath>
#include <iostream>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "tests/bench/bare_kernel.hpp"
#include "tests/bench/bare_physical.hpp"

namespace simrun::bench {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Case, mps_per_rpm, idle_current_a, current_coefficient,
                                   resistance_ohm, max_voltage_v, min_voltage_v,
                                   motor_heating_per_rpm, motor_cooling_per_s,
                                   battery_heating_per_rpm, battery_cooling_per_s, ambient_temp_c,
                                   heading_cos, heading_sin)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Final, x_m, y_m, distance_m, voltage_v, energy_j, motor_temp_c,
                                   battery_temp_c)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Shuttle, mass_kg, rolling_resistance, drag_n_per_mps2,
                                   max_gain_mps, max_brake_mps2, max_power_w, max_regen_w,
                                   regen_fraction, efficiency, auxiliary_w, speed_tolerance_mps,
                                   grade, normal_mps2, surface_friction, motor_heat_capacity_j_k,
                                   motor_kept, pack_kept, motor_derate_c, motor_share_per_k,
                                   battery_derate_c, pack_share_per_k, least_share, in_series,
                                   initial_soc_percent, capacity_ah, heat_capacity_j_k,
                                   min_voltage_v, max_voltage_v, max_discharge_a, max_charge_a,
                                   per_a, activation_k, kept, ocv_v, resistance_factor)

namespace {

struct Target {
  std::string name;
  int lanes;
  void (*run)(const Job&, int registers);
  void (*run_physical)(const PhysicalJob&);
};

Target find_target(const std::string& name) {
  std::vector<Target> targets{{"scalar", 1, run_bare<1>, nullptr},
                              {"baseline", 2, run_bare<2>, run_bare_physical<2>}};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2"))
    targets.push_back({"avx2", 4, run_bare<4>, run_bare_physical<4>});
  if (__builtin_cpu_supports("avx512dq"))
    targets.push_back({"avx512", 8, run_bare<8>, run_bare_physical<8>});
#endif
  if (name == "vector") return targets.back();
  for (const Target& target : targets) {
    if (target.name == name) return target;
  }
  throw std::runtime_error("this CPU has no loop named '" + name + "'");
}

nlohmann::json measure_physical(const Target& target, const nlohmann::json& work) {
  const auto targets_mps = work.at("targets_mps").get<std::vector<double>>();
  const auto cases = work.at("cases").get<std::vector<ShuttleCase>>();
  if (target.run_physical == nullptr || cases.size() % 64 != 0) {
    throw std::runtime_error("the physical loop needs vector lanes, and cases in sets of 64");
  }
  std::vector<ShuttleFinals> finals(cases.size());
  const auto start = std::chrono::steady_clock::now();
  target.run_physical({work.at("shuttle").get<Shuttle>(), targets_mps.data(), targets_mps.size(),
                       cases.data(), finals.data(), cases.size()});
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;

  const auto names = work.at("names").get<std::vector<std::string>>();
  nlohmann::json rows;
  for (const ShuttleFinals& values : finals) {
    nlohmann::json& row = rows.emplace_back();
    for (std::size_t i = 0; i < names.size(); ++i) row[names[i]] = values.at(i);
  }
  return {{"target", target.name}, {"seconds", took.count()}, {"finals", rows}};
}

nlohmann::json measure(const Target& target, const nlohmann::json& work) {
  if (work.contains("shuttle")) return measure_physical(target, work);
  const auto rpm = work.at("rpm").get<std::vector<double>>();
  const auto exponent = work.at("current_exponent").get<double>();
  const auto ticks_per_step = work.at("ticks_per_step").get<std::int64_t>();
  const auto cases = work.at("cases").get<std::vector<Case>>();
  std::vector<Step> steps(rpm.size());
  std::vector<Final> finals(cases.size());
  const Job job{steps.data(), steps.size(),  ticks_per_step,
                cases.data(), finals.data(), cases.size()};

  // How many registers in flight are fastest depends on the CPU, so try each.
  double best_s = std::numeric_limits<double>::infinity();
  int best_registers = 1;
  for (int registers = 1; registers <= (target.lanes == 1 ? 1 : 4); ++registers) {
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t i = 0; i < rpm.size(); ++i) {
      steps[i] = {rpm[i], std::pow(std::abs(rpm[i]), exponent)};
    }
    target.run(job, registers);
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    if (took.count() < best_s) {
      best_s = took.count();
      best_registers = registers;
    }
  }

  const auto vehicle_ticks = static_cast<double>(cases.size() * steps.size() * ticks_per_step);
  return {{"target", target.name},
          {"cases_in_flight", best_registers * target.lanes},
          {"seconds", best_s},
          {"ns_per_vehicle_tick", best_s * 1e9 / vehicle_ticks},
          {"finals", finals}};
}

}  // namespace
}  // namespace simrun::bench

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("name one of scalar, vector, baseline, avx2, avx512");
  const auto target = simrun::bench::find_target(argv[1]);
  std::cout << simrun::bench::measure(target, nlohmann::json::parse(std::cin)) << '\n';
} catch (const std::exception& error) {
  std::cerr << "simrun-bare-loops: " << error.what() << '\n';
  return 2;
}
