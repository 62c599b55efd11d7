// Caches powers, because one `pow` costs as much as a hundred ticks of a sweep's case. Whole bases
// never displace each other.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>

namespace simrun {

/// A pure cache, so sharing one between runs cannot change their results.
class PowMemo {
 public:
  struct Entry {
    double base;
    double exponent;
    double power;

    [[nodiscard]] bool is_for(double its_base, double its_exponent) const {
      return base == its_base && exponent == its_exponent;
    }
  };

  PowMemo();

  /// The one place in which that power may be kept. Preconditions: `base` is from 0 to 65,535, and
  /// `exponent` is above 0.
  Entry& place_of(double base, double exponent) {
    const std::uint64_t start = std::bit_cast<std::uint64_t>(exponent) * 0x9e3779b97f4a7c15U >> 48U;
    // Whole bases lie side by side, and a fraction moves a base far from its neighbours.
    const auto fixed_point = static_cast<std::uint32_t>(base * entry_count);
    return entries_[(start + fixed_point / entry_count + fixed_point) % entry_count];
  }

  double pow(double base, double exponent) {
    Entry& entry = place_of(base, exponent);
    if (!entry.is_for(base, exponent)) [[unlikely]]
      fill(entry, base, exponent);
    return entry.power;
  }

 private:
  static constexpr std::size_t entry_count = 65'536;

  static void fill(Entry& entry, double base, double exponent);

  std::unique_ptr<Entry[], decltype(&std::free)> entries_;
};

}  // namespace simrun
