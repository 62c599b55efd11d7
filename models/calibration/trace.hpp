// A discharge as the fit sees it: with the rests around it, and cut into some hundreds of spans.
// Each change of current drives the model, but only the last row of a span is compared with it.
#pragma once

#include "models/calibration/discharge.hpp"

namespace simrun::fit {

struct Trace {
  /// The current changes linearly to `current_a`.
  struct Step {
    double duration_s;
    double current_a;
  };

  /// Steps over which charge and temperature change so little that the resistances can be held.
  struct Span {
    std::size_t end_step = 0;
    Sample last;
    double weight = 0;  ///< Of its squared error. Those under load add up to 1.
    double duration_s = 0;
    double charge_as = 0;   ///< The integral of the current.
    double square_a2s = 0;  ///< The integral of its square.
  };

  Trace(const Discharge& discharge, std::size_t wanted_spans);

  std::vector<Step> steps;
  std::vector<Span> spans;
  double ambient_c;
  bool has_temperature;
};

}  // namespace simrun::fit
