// Judges a fragment as its user will: the simulator replays a measured discharge in bench mode.
#pragma once

#include "models/calibration/cell_response.hpp"
#include "models/calibration/discharge.hpp"

namespace simrun {
struct Simulator;
}

namespace simrun::fit {

struct Errors {
  double rms = unset;      ///< over time
  double row_rms = unset;  ///< over the log's rows
  double worst = unset;
};

struct Replay {
  const Discharge* discharge = nullptr;
  std::vector<Response> model;  ///< at each of its samples
  Errors voltage_v;
  Errors temp_k;  ///< unset without a measured temperature
};

/// From 100 % and the discharge's ambient temperature.
Replay replay_on_bench(const Simulator& simulator, std::string_view fragment,
                       const Discharge& discharge);

}  // namespace simrun::fit
