// Usage: simrun-bare-loops scalar|vector|baseline|avx2|avx512 < WORK.json
// Times the bare loop on the work (see work.py) and prints its speed and final states as JSON.
// `vector` is the widest instruction set of this CPU.
#include <nlohmann/json.hpp>

#include <chrono>
#include <cmath>
#include <iostream>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "tests/bench/bare_kernel.hpp"

namespace simrun::bench {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Case, mps_per_rpm, idle_current_a, current_coefficient,
                                   resistance_ohm, max_voltage_v, min_voltage_v,
                                   motor_heating_per_rpm, motor_cooling_per_s,
                                   battery_heating_per_rpm, battery_cooling_per_s, ambient_temp_c,
                                   heading_cos, heading_sin)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Final, x_m, y_m, distance_m, voltage_v, energy_j, motor_temp_c,
                                   battery_temp_c)

namespace {

struct Target {
  std::string name;
  int lanes;
  void (*run)(const Job&, int registers);
};

Target find_target(const std::string& name) {
  std::vector<Target> targets{{"scalar", 1, run_bare<1>}, {"baseline", 2, run_bare<2>}};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) targets.push_back({"avx2", 4, run_bare<4>});
  if (__builtin_cpu_supports("avx512f")) targets.push_back({"avx512", 8, run_bare<8>});
#endif
  if (name == "vector") return targets.back();
  for (const Target& target : targets) {
    if (target.name == name) return target;
  }
  throw std::runtime_error("this CPU has no loop named '" + name + "'");
}

nlohmann::json measure(const Target& target, const nlohmann::json& work) {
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
