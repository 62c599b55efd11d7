#include "engine/core/math.hpp"

#include <sleef.h>

#include <cmath>

// SLEEF's `cinz_` functions are those that it keeps bit-identical across instruction sets. Every
// x86-64 has SSE2, whose forms of some are faster than the plain C ones even for a single value.
namespace simrun::math {

#ifdef __SSE2__

// A controller that steers by the heading is followed by the model that turns the vehicle, which
// asks for the same angle. This is a pure cache, so it cannot change a result.
static thread_local constinit double last_angle_rad = 0;
static thread_local constinit SinCos last_direction{0, 1};

std::array<SinCos, 2> sin_cos(double first_rad, double second_rad) {
  // Adding 0 turns -0 into 0.
  const auto both = Sleef_cinz_sincosd2_u10sse2(__m128d{first_rad + 0.0, second_rad + 0.0});
  last_angle_rad = first_rad;
  last_direction = {both.x[0], both.y[0]};
  return {{last_direction, {both.x[1], both.y[1]}}};
}

SinCos sin_cos(double angle_rad) {
  if (angle_rad == 0) return {0, 1};
  return angle_rad == last_angle_rad ? last_direction : sin_cos(angle_rad, angle_rad)[0];
}

double pow(double base, double exponent) {
  return Sleef_cinz_powd2_u10sse2(_mm_set1_pd(base), _mm_set1_pd(exponent))[0];
}

double exp(double x) { return Sleef_cinz_expd2_u10sse2(_mm_set1_pd(x))[0]; }

#else

std::array<SinCos, 2> sin_cos(double first_rad, double second_rad) {
  return {sin_cos(first_rad), sin_cos(second_rad)};
}

SinCos sin_cos(double angle_rad) {
  if (angle_rad == 0) return {0, 1};
  const auto pair = Sleef_cinz_sincosd1_u10purec(angle_rad);
  return {pair.x, pair.y};
}

double pow(double base, double exponent) { return Sleef_cinz_powd1_u10purec(base, exponent); }

double exp(double x) { return Sleef_cinz_expd1_u10purec(x); }

#endif

double atan2(double y, double x) { return Sleef_cinz_atan2d1_u35purec(y, x); }

double log(double x) { return Sleef_cinz_logd1_u10purec(x); }

double wrap_angle(double angle_rad) { return std::remainder(angle_rad, 2 * pi); }

}  // namespace simrun::math
