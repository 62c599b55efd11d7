// What passes between the engine and a plant's compiled kernels.
//
// A plant is a struct that holds only numbers, so the engine treats it as an array of "values".
// First comes its state, which the kernel steps, with the signals at the front. Then come its
// constants, which only models change.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>

#include "engine/core/pow_memo.hpp"
#include "engine/core/time.hpp"
#include "engine/kernel/target.hpp"

namespace simrun {

inline constexpr std::size_t max_lanes = 32;
using LaneSet = std::uint32_t;

/// The most steps to ask for at once. An interrupt or a non-finite state is noticed only after
/// them.
inline constexpr Tick longest_stretch_ticks = 262'144;

/// Recorded rows go to columns of this length, spaced so that they share no cache set.
inline constexpr std::size_t block_rows = 16'384;
inline constexpr std::size_t row_stride = block_rows + 8;

/// Some of a plant's values, by their indices.
class ValueSet {
 public:
  static constexpr std::size_t capacity = 256;

  /// Precondition: `count` is below 64.
  void add(std::size_t first, std::size_t count) {
    const std::uint64_t bits = (std::uint64_t{1} << count) - 1;
    words_[first / 64] |= bits << (first % 64);
    if (first % 64 + count > 64) words_[first / 64 + 1] |= bits >> (64 - first % 64);
  }

  /// Visits each value, and leaves the set empty.
  void take_each(auto visit) {
#pragma GCC unroll 4
    for (std::size_t word = 0; word < words_.size(); ++word) {
      if (words_[word] == 0) continue;
      for (auto rest = std::exchange(words_[word], 0); rest != 0; rest &= rest - 1) {
        visit(word * 64 + std::countr_zero(rest));
      }
    }
  }

 private:
  std::array<std::uint64_t, capacity / 64> words_{};
};

/// A lower and an upper bound on one of a plant's values.
struct Band {
  double low;
  double high;
  std::uint32_t value;  ///< The index of the value in the plant.
  std::uint32_t model;  ///< For an alarm, the model to wake.
};

/// A Band with separate bounds for each lane. A lane is one case's place in a vector.
struct alignas(64) LaneBands {
  std::array<double, max_lanes> low;
  std::array<double, max_lanes> high;
  std::uint32_t value;
  LaneSet lanes;  ///< The lanes that use this band.
};

/// `Bounds` is Band for one vehicle, and LaneBands for several.
template <class Bounds>
struct Job {
  void* plants;                   ///< An array of Plant<Real>.
  std::span<const Bounds> bands;  ///< The kernel stops after a step that leaves one of these.
  std::span<Bounds> extremes;     ///< The kernel widens these to take in every step.
  PowMemo* memo;
  double* rows;  ///< A recording kernel writes value v of its step n to rows[v * row_stride + n].
  /// Where the kernel keeps its plans between calls, or null if it is to make them anew each time.
  void* memory;
  LaneSet edited;   ///< The lanes whose plants have been written since the last call.
  LaneSet tripped;  ///< The kernel sets this to the lanes that left a band.
  LaneSet broken;   ///< The kernel sets this to the lanes in which a signal is not finite.
};

template <class Bounds>
struct Kernel {
  /// Takes from 1 to `ticks` steps, and returns how many.
  Tick (*advance)(Job<Bounds>& job, Tick ticks);
  /// Copies the state of the lane that starts at `lane` into a plant of doubles.
  void (*copy_state)(const double* lane, double* plant);
  std::size_t width;  ///< The number of cases in one Real.
  /// This many plants are stepped side by side, to hide the latency of their arithmetic.
  std::size_t groups;
  std::size_t memory_bytes;  ///< The size of `Job::memory`.
};

/// The kernels of one kind of vehicle, and the values of the plant that they use.
struct Equations {
  std::size_t size;            ///< The number of values in the plant.
  std::size_t signals;         ///< This many values at the front are recorded.
  std::size_t state_end;       ///< This many values at the front are the state in use.
  std::size_t first_constant;  ///< The constants in use run from here up to `constants_end`.
  std::size_t constants_end;
  Kernel<Band> scalar;
  Kernel<Band> recording;
  std::array<Kernel<LaneBands>, target_count> vector;
};

}  // namespace simrun
