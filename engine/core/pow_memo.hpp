// Remembers powers of whole numbers: one `pow` costs as much as a hundred ticks in a lane.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace simrun {

/// A pure cache, so sharing one between runs cannot change their results.
class PowMemo {
 public:
  PowMemo();

  /// Preconditions: `base` is a whole number from 0 to 65,535, and `exponent` is above 0.
  double pow(double base, double exponent);

  /// The same for `count` pairs; results replace the bases.
  void pow(double* bases, const double* exponents, std::size_t count);

 private:
  struct Entry {
    double exponent;  // with the entry's place, this also fixes the base
    double power;
  };
  std::unique_ptr<Entry[], decltype(&std::free)> entries_;
};

}  // namespace simrun
