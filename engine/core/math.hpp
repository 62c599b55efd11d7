// Functions that give the same bits on every CPU. The C library's do not: it picks its code by
// the CPU's features. Arithmetic, `sqrt`, `floor` and the like are exact everywhere.
#pragma once

#include <array>
#include <limits>
#include <numbers>

namespace simrun {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Stands for "not given" in parameters and for "never happened" in summaries.
inline constexpr double unset = std::numeric_limits<double>::quiet_NaN();

constexpr bool is_set(double value) { return value == value; }  // NOLINT(*-redundant-expression)

namespace math {

inline constexpr double pi = std::numbers::pi;

struct SinCos {
  double sin;
  double cos;
};

SinCos sin_cos(double angle_rad);
/// Gives the same bits as a call for each angle, and takes the time of one where the CPU can.
std::array<SinCos, 2> sin_cos(double first_rad, double second_rad);
double atan2(double y, double x);
double pow(double base, double exponent);
double exp(double x);
double log(double x);

/// The same direction as an angle from -pi to pi.
double wrap_angle(double angle_rad);

}  // namespace math
}  // namespace simrun
