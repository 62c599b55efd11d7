#include "engine/core/pow_memo.hpp"

#include <bit>
#include <cstdint>
#include <new>

#include "engine/core/math.hpp"

namespace simrun {

constexpr std::size_t entry_count = 65'536;

// calloc leaves memory pages untouched until they are used, and most runs use only one page.
PowMemo::PowMemo()
    : entries_(static_cast<Entry*>(std::calloc(entry_count, sizeof(Entry))), &std::free) {
  if (!entries_) throw std::bad_alloc();
}

double PowMemo::pow(double base, double exponent) {
  const std::uint64_t start = std::bit_cast<std::uint64_t>(exponent) * 0x9e3779b97f4a7c15U >> 48U;
  // Whole bases lie side by side, and a fraction moves a base far from its neighbours.
  const auto fixed_point = static_cast<std::uint32_t>(base * entry_count);
  Entry& entry = entries_[(start + fixed_point / entry_count + fixed_point) % entry_count];
  if (entry.base != base || entry.exponent != exponent) [[unlikely]] {
    entry = {base, exponent, math::pow(base, exponent)};
  }
  return entry.power;
}

void PowMemo::pow(double* bases, const double* exponents, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) bases[i] = pow(bases[i], exponents[i]);
}

}  // namespace simrun
