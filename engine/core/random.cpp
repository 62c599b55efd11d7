#include "engine/core/random.hpp"

#include <Random123/philox.h>
#include <xxhash.h>

#include <array>
#include <cmath>

#include "engine/core/math.hpp"

namespace simrun {
namespace {

// A ratio of two polynomials, each with its highest power first.
struct Rational {
  std::array<double, 8> above;
  std::array<double, 8> below;

  double operator()(double x) const {
    double top = 0;
    double bottom = 0;
    for (std::size_t i = 0; i < above.size(); ++i) {
      top = top * x + above[i];
      bottom = bottom * x + below[i];
    }
    return top / bottom;
  }
};

// The coefficients of Wichura's algorithm AS 241, which is good to about 1e-16.
constexpr Rational centre{
    {2.5090809287301226727e+3, 3.3430575583588128105e+4, 6.7265770927008700853e+4,
     4.5921953931549871457e+4, 1.3731693765509461125e+4, 1.9715909503065514427e+3,
     1.3314166789178437745e+2, 3.3871328727963666080},
    {5.2264952788528545610e+3, 2.8729085735721942674e+4, 3.9307895800092710610e+4,
     2.1213794301586595867e+4, 5.3941960214247511077e+3, 6.8718700749205790830e+2,
     4.2313330701600911252e+1, 1}};
constexpr Rational near_tail{
    {7.74545014278341407640e-4, 2.27238449892691845833e-2, 2.41780725177450611770e-1,
     1.27045825245236838258, 3.64784832476320460504, 5.76949722146069140550, 4.63033784615654529590,
     1.42343711074968357734},
    {1.05075007164441684324e-9, 5.47593808499534494600e-4, 1.51986665636164571966e-2,
     1.48103976427480074590e-1, 6.89767334985100004550e-1, 1.67638483018380384940,
     2.05319162663775882187, 1}};
constexpr Rational far_tail{
    {2.01033439929228813265e-7, 2.71155556874348757815e-5, 1.24266094738807843860e-3,
     2.65321895265761230930e-2, 2.96560571828504891230e-1, 1.78482653991729133580,
     5.46378491116411436990, 6.65790464350110377720},
    {2.04426310338993978564e-15, 1.42151175831644588870e-7, 1.84631831751005468180e-5,
     7.86869131145613259100e-4, 1.48753612908506148525e-2, 1.36929880922735805310e-1,
     5.99832206555887937690e-1, 1}};

}  // namespace

RandomStream::RandomStream(std::uint64_t seed, std::string_view name)
    : seed_(seed), name_hash_(XXH3_64bits(name.data(), name.size())) {}

std::uint64_t RandomStream::bits(std::uint64_t index) const {
  return r123::Philox4x64()({{index, 0, 0, 0}}, {{seed_, name_hash_}})[0];
}

double RandomStream::unit(std::uint64_t index) const {
  return (static_cast<double>(bits(index) >> 12U) + 0.5) * 0x1p-52;
}

double RandomStream::normal(std::uint64_t index) const { return normal_quantile(unit(index)); }

double normal_quantile(double p) {
  const double from_middle = p - 0.5;
  if (std::abs(from_middle) <= 0.425) {
    return from_middle * centre(0.180625 - from_middle * from_middle);
  }
  const double depth = std::sqrt(-math::log(std::min(p, 1 - p)));
  return std::copysign(depth <= 5 ? near_tail(depth - 1.6) : far_tail(depth - 5), from_middle);
}

}  // namespace simrun
