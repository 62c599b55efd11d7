// Seeded random numbers and scenarios, the same with every compiler and library.
#pragma once

#include "tests/support/runs.hpp"

namespace simrun::test {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits();
  int whole(int low, int high);  ///< both included
  double real(double low, double high);
  bool one_in(int count) { return whole(1, count) == 1; }

  /// Replaces each <low:high> with a number, which is whole unless `low` has a decimal point.
  std::string fill(const std::string& pattern, int copies = 1);

 private:
  std::uint64_t state_;
};

enum class Drive : std::uint8_t { Sequence, Profile, Route, Mixed };

/// 10 to 30 s of driving through regions, on a pack that may empty. event[0] is the first command,
/// or a request if a profile drives; the profile is "a.csv".
std::string random_scenario(Dice& dice, Drive drive);

/// Two cycles, "a.csv" and "b.csv", with rows off the tick grid.
Files random_cycles(Dice& dice);

}  // namespace simrun::test
