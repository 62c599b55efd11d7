// Tests a fitted cell as its user will run it: the simulator replays a measured discharge in bench
// mode.
#pragma once

#include "models/calibration/cell_response.hpp"
#include "models/calibration/discharge.hpp"

namespace simrun {
struct Simulator;
}

namespace simrun::fit {

struct Errors {
  double rms = unset;      ///< Weighted by time.
  double row_rms = unset;  ///< With the same weight for each row of the log.
  double worst = unset;
};

struct Replay {
  const Discharge* discharge = nullptr;
  double start_percent = 100;
  std::vector<Response> model;  ///< The model's response at each sample of the discharge.
  Errors voltage_v;
  Errors temp_k;  ///< unset without a measured temperature
};

/// Simulates the cell that `fragment` describes, starting at `start_percent` and at the discharge's
/// ambient temperature.
Replay replay_on_bench(const Simulator& simulator, std::string_view fragment,
                       const Discharge& discharge, double start_percent);

}  // namespace simrun::fit
