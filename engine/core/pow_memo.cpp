#include "engine/core/pow_memo.hpp"

#include <new>

#include "engine/core/math.hpp"

namespace simrun {

// calloc leaves memory pages untouched until they are used, and most runs use only one page.
PowMemo::PowMemo()
    : entries_(static_cast<Entry*>(std::calloc(entry_count, sizeof(Entry))), &std::free) {
  if (!entries_) throw std::bad_alloc();
}

void PowMemo::fill(Entry& entry, double base, double exponent) {
  entry = {base, exponent, math::pow(base, exponent)};
}

}  // namespace simrun
