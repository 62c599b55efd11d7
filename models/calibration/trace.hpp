// A discharge as the fit sees it: thinned, weighted, and with the rests around it.
#pragma once

#include "models/calibration/discharge.hpp"

namespace simrun::fit {

struct Trace {
  explicit Trace(const Discharge& discharge);

  std::vector<Sample> samples;
  std::vector<double> weights;  ///< of squared errors; those under load add up to 1
  double ambient_c;
  bool has_temperature;
};

}  // namespace simrun::fit
