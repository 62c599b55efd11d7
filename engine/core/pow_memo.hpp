// Caches powers, because one `pow` costs as much as a hundred ticks of a sweep's case. Whole bases
// never displace each other.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace simrun {

/// A pure cache, so sharing one between runs cannot change their results.
class PowMemo {
 public:
  PowMemo();

  /// Preconditions: `base` is from 0 to 65,535, and `exponent` is above 0.
  double pow(double base, double exponent);

  /// Computes `count` powers, and overwrites each base with its result.
  void pow(double* bases, const double* exponents, std::size_t count);

 private:
  struct Entry {
    double base;
    double exponent;
    double power;
  };
  std::unique_ptr<Entry[], decltype(&std::free)> entries_;
};

}  // namespace simrun
