// The plants of several cases, laid side by side for a vector kernel.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/kernel/job.hpp"

namespace simrun {

/// One lane's plant, where it lies among the others.
struct LanePlant {
  double* first;
  std::size_t stride;

  double& operator[](std::size_t value) const { return first[value * stride]; }
};

class Lanes {
 public:
  /// `equations` and `memo` must outlive this.
  Lanes(const Equations& equations, Target target, PowMemo& memo);

  [[nodiscard]] std::size_t count() const { return kernel_.width * kernel_.groups; }

  /// Whoever writes to this plant must call `note_edit`.
  [[nodiscard]] LanePlant plant(std::size_t lane) { return {first_values_[lane], kernel_.width}; }
  void note_edit(std::size_t lane) { edited_ |= LaneSet{1} << lane; }

  /// Puts a case into a lane: its whole plant, its bands, and the extremes that it follows.
  void enter(std::size_t lane, std::span<const double> plant, std::span<const Band> bands,
             std::span<const Band> seen);
  /// Copies in only the values that models have changed since `store`, and empties `changed`.
  void load(std::size_t lane, std::span<const double> plant, ValueSet& changed) {
    double* values = first_values_[lane];
    const std::size_t stride = kernel_.width;
    bool is_edited = false;
    changed.take_each([&](std::size_t value) {
      values[value * stride] = plant[value];
      is_edited = true;
    });
    if (is_edited) note_edit(lane);
  }
  /// Copies a lane's state back. Its constants cannot have changed.
  void store(std::size_t lane, std::span<double> plant) const {
    kernel_.copy_state(first_values_[lane], plant.data());
  }

  /// Replaces the lane's bands on the values in `changed`, and empties that.
  void load_bands(std::size_t lane, std::span<const Band> bands, ValueSet& changed) {
    changed.take_each([&](std::size_t value) { bands_.renew(lane, bands, value); });
  }
  /// These two copy the extremes that the kernel widens in and out. A case follows the same values
  /// for as long as it runs.
  void load_extremes(std::size_t lane, std::span<const Band> seen);
  void store_extremes(std::size_t lane, std::span<Band> seen) const;

  /// Leaves a lane idle.
  void clear(std::size_t lane);

  /// Takes from 1 to `ticks` steps in all lanes, and returns how many. It stops early when a lane
  /// leaves one of its bands.
  Tick advance(Tick ticks);
  /// The same, but it also stops at the very step that makes a signal of one of `watched`
  /// non-finite, which `advance` notices only at its end.
  Tick advance_while_finite(Tick ticks, LaneSet watched);
  /// The lanes that left a band in the last step.
  [[nodiscard]] LaneSet tripped() const { return tripped_; }
  /// Whether a lane's signals were all finite after the last step.
  [[nodiscard]] bool is_finite(std::size_t lane) const { return (broken_ >> lane & 1U) == 0; }
  [[nodiscard]] LaneSet broken() const { return broken_; }

 private:
  // The bands of all lanes, with one entry for each value that any of them watches.
  struct Watches {
    void load(std::size_t lane, std::span<const Band> bands);
    void renew(std::size_t lane, std::span<const Band> bands, std::size_t value);
    void leave(std::size_t lane, LaneBands& entry);
    std::span<LaneBands> in_use();

    std::vector<LaneBands> entries;
    bool may_have_unused = false;
  };

  struct alignas(64) CacheLine {
    std::array<double, 8> values;
  };

  const Equations& equations_;
  Kernel<LaneBands> kernel_;
  PowMemo& memo_;
  std::vector<CacheLine> plants_;
  std::vector<CacheLine> kernel_memory_;
  std::array<double*, max_lanes> first_values_{};  // A lane's next value is `width` further on.
  Watches bands_;
  Watches extremes_;
  LaneSet edited_ = ~LaneSet{};
  LaneSet tripped_ = 0;
  LaneSet broken_ = 0;
};

}  // namespace simrun
