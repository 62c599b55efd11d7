#include "engine/core/math.hpp"

#include <sleef.h>

#include <cmath>

// SLEEF's `cinz_` functions are those that it keeps bit-identical across instruction sets.
namespace simrun::math {

SinCos sin_cos(double angle_rad) {
  if (angle_rad == 0) return {0, 1};
  const auto pair = Sleef_cinz_sincosd1_u10purec(angle_rad);
  return {pair.x, pair.y};
}

double atan2(double y, double x) { return Sleef_cinz_atan2d1_u35purec(y, x); }

double pow(double base, double exponent) { return Sleef_cinz_powd1_u10purec(base, exponent); }

double exp(double x) { return Sleef_cinz_expd1_u10purec(x); }

double log(double x) { return Sleef_cinz_logd1_u10purec(x); }

double wrap_angle(double angle_rad) { return std::remainder(angle_rad, 2 * pi); }

}  // namespace simrun::math
