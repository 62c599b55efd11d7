// What passes between the engine and a plant's compiled kernels.
#pragma once

#include <array>
#include <span>

#include "engine/core/pow_memo.hpp"
#include "engine/core/time.hpp"
#include "engine/kernel/target.hpp"

namespace simrun {

inline constexpr std::size_t max_lanes = 32;
using LaneSet = std::uint32_t;

/// Recorded rows go to columns of this length, spaced so that they share no cache set.
inline constexpr std::size_t block_rows = 16'384;
inline constexpr std::size_t row_stride = block_rows + 8;

/// Two bounds on one of the plant's values, for each lane.
struct alignas(64) Bounds {
  std::array<double, max_lanes> low;
  std::array<double, max_lanes> high;
  std::size_t value;  ///< its index in the plant
  LaneSet lanes;      ///< those that use it
};

struct Job {
  void* plants;                       ///< an array of Plant<Real>
  std::span<Bounds* const> bands;     ///< the kernel stops after a step that leaves one
  std::span<Bounds* const> extremes;  ///< the kernel widens these
  PowMemo* memo;
  double* rows;     ///< a recording kernel writes value v of its step n to rows[v * row_stride + n]
  LaneSet tripped;  ///< set to the lanes that left a band
  LaneSet broken;   ///< set to the lanes in which a signal is not finite
};

struct Kernel {
  /// Takes from 1 to `ticks` steps, and says how many.
  Tick (*advance)(Job& job, Tick ticks);
  std::size_t width;   ///< cases in a Real
  std::size_t groups;  ///< plants stepped side by side, to hide the latency of their arithmetic
};

/// One choice of a plant's models. The plant is a struct that holds only Reals.
struct Equations {
  std::size_t size;     ///< Reals in the struct
  std::size_t values;   ///< the first so many are in use
  std::size_t signals;  ///< the first so many are recorded
  Kernel scalar;
  Kernel recording;
  std::array<Kernel, target_count> vector;
};

}  // namespace simrun
