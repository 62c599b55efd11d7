// The cell's curves, the bound on its lag and its scaling, against closed forms.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "models/physics/cell_params.hpp"
#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

Record cell_on_bench(const std::string& toml, const std::string& rows) {
  return run("battery.model = 'circuit'\nprofile = {file = 'i.csv', current = 'I'}\n" + toml,
             {{"i.csv", "time_s,I (A)\n" + rows}});
}

/// On a curve from 3 to 4 V, a percent is 10 mV.
double lag_percent_at(const Record& r, std::size_t row) {
  return r["soc_percent"][row] - 100 * (r["ocv_v"][row] - 3);
}

TEST_CASE("cell: a bounded lag follows x / sqrt(1 + (x / bound)^2), rising and falling") {
  for (const double gain : {0.5, 10.0, 300.0}) {
    const Record r = cell_on_bench(
        "cell = {ocv_v = [3, 4], diffusion_time_s = 20, max_diffusion_percent = 8, "
        "diffusion_percent_per_a = " +
            text(gain) + "}",
        "0,2\n40,2\n40,0\n160,0\n");
    for (const int at_s : {1, 5, 20, 40, 60, 100, 160}) {
      const double free = -2 * gain * std::expm1(-std::min(at_s, 40) / 20.0) *
                          std::exp(-std::max(at_s - 40, 0) / 20.0);
      CAPTURE(gain);
      CAPTURE(at_s);
      CHECK_NEAR(lag_percent_at(r, 100UL * at_s), free / std::hypot(1, free / 8), 0.1);
    }
  }
}

TEST_CASE("cell: a lag that one step throws beyond its bound comes back") {
  const Record r = cell_on_bench(
      "cell = {ocv_v = [3, 4], diffusion_time_s = 1, max_diffusion_percent = 1, "
      "diffusion_percent_per_a = 500}",
      "0,1\n5,1\n5,0\n30,0\n");
  CHECK_NEAR(lag_percent_at(r, 500), 1, 0.02);
  CHECK_NEAR(lag_percent_at(r, 3000), 0, 1e-3);
}

TEST_CASE("cell: a pair follows its own curve, or else the cell's") {
  const Record r = cell_on_bench(R"(
      battery.initial_soc_percent = 25
      [cell]
      capacity_ah = 1e6
      ocv_v = [4, 4]
      resistance_factor = [3, 1]
      rc = [{resistance_ohm = 0.02, time_constant_s = 0.1, resistance_factor = [1, 5]},
            {resistance_ohm = 0.01, time_constant_s = 0.1}])",
                                 "0,1\n5,1\n");
  CHECK_NEAR(4 - r["voltage_v"].back(), (0.03 + 0.01) * 2.5 + 0.02 * 2, 1e-8);
}

TEST_CASE("cell: the fixed share of the resistance follows neither temperature nor charge") {
  const Record r = cell_on_bench(R"(
      battery.initial_soc_percent = 50
      battery.cells_in_series = 3
      battery.cells_in_parallel = 2
      environment.ambient_temp_c = 0
      [cell]
      ocv_v = [4, 4]
      activation_k = 3000
      resistance_factor = [3, 1]
      fixed_resistance_share = 0.4)",
                                 "0,2\n1,2\n");
  const double cold = std::exp(3000 * (1 / 273.15 - 1 / 298.15));
  CHECK_NEAR(4 - r["voltage_v"][1] / 3, 0.03 * (0.4 + 0.6 * 2 * cold), 1e-12);
}

TEST_CASE("cell: the curve of diffusion is read at the bulk's charge") {
  const Record r = cell_on_bench(R"(
      battery.initial_soc_percent = 75
      [cell]
      capacity_ah = 1e6
      ocv_v = [3, 4]
      diffusion_factor = [5, 1]
      diffusion_percent_per_a = 10
      diffusion_time_s = 0.2)",
                                 "0,1\n5,1\n");
  CHECK_NEAR(lag_percent_at(r, 500), 10 * 2, 1e-5);
}

TEST_CASE("cell: curves of the wrong length and a reversed range are refused") {
  const std::string start = "duration_s = 1\nbattery.model = 'circuit'\ncell.ocv_v = [3, 4]\n";
  CHECK(has(refusal(start + "cell.diffusion_factor = [1, 1, 1]"), "has 3 points"));
  CHECK(has(refusal(start + "cell.rc = [{resistance_ohm = 1, time_constant_s = 1, "
                            "resistance_factor = [1]}]"),
            "cell.rc[0].resistance_factor"));
  CHECK(has(refusal(start + "cell.fitted_min_temp_c = 5\ncell.fitted_max_temp_c = 0"),
            "must not be above"));
}

TEST_CASE("cell: a short run foretells the lag at which a long one ends") {
  const std::string toml = R"(
      battery.stop_when_empty = true
      [cell]
      capacity_ah = 0.1
      ocv_v = [3, 4]
      min_voltage_v = 3
      resistance_ohm = 1e-6
      cutoff_c_rate = 9.9
      diffusion_factor = [3, 1]
      diffusion_percent_per_a = 20
      diffusion_time_s = 200
      max_diffusion_percent = 20)";
  const CellParams cell{.ocv_v = {3, 4},
                        .ocv_points = 2,
                        .diffusion_time_s = 200,
                        .diffusion_factor = {3, 1},
                        .diffusion_points = 2,
                        .max_diffusion_percent = 20};
  const Record r = cell_on_bench(toml, "0,1\n360,1\n");
  CHECK_NEAR(cell.stranded_percent(lag_percent_at(r, 6000), 100, r["soc_percent"][6000], 60),
             r["soc_percent"].back(), 0.2);
}

TEST_CASE("cell: four times the capacity is four cells in parallel") {
  const CellParams one{.rc_pairs = 1,
                       .rc = {RcPair{0.02, 30}},
                       .diffusion_percent_per_a = 2,
                       .max_discharge_a = 10,
                       .max_charge_a = 3,
                       .max_diffusion_percent = 9,
                       .fitted_discharge_c_rate = 2};
  const CellParams four = one.scaled_to(10);
  CHECK(four.resistance_ohm == 0.03 / 4);
  CHECK(four.rc[0].resistance_ohm == 0.005);
  CHECK(four.rc[0].time_constant_s == 30);
  CHECK(four.diffusion_percent_per_a == 0.5);
  CHECK(four.max_diffusion_percent == 9);
  CHECK(four.max_discharge_a == 40);
  CHECK(four.max_charge_a == 12);
  CHECK(four.heat_capacity_j_k == 180);
  CHECK(four.fitted_discharge_c_rate == 2);
}

}  // namespace
}  // namespace simrun::test
