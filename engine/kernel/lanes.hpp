// The plants of several cases, laid side by side for a kernel. A run on its own is one lane.
#pragma once

#include <vector>

#include "engine/kernel/job.hpp"

namespace simrun {

class Scheduler;

/// The most steps to ask for at once: a signal, or a state gone bad, is noticed only after them.
inline constexpr Tick longest_stretch_ticks = 262'144;

class Lanes {
 public:
  /// `memo` must outlive this.
  Lanes(const Equations& equations, const Kernel& kernel, PowMemo& memo);

  [[nodiscard]] std::size_t count() const { return kernel_.width * kernel_.groups; }

  /// Copies a case's plant into a lane, with what it watches.
  void load(std::size_t lane, Scheduler& scheduler);

  /// Copies them back.
  void store(std::size_t lane, Scheduler& scheduler) const;

  /// Leaves a lane idle.
  void clear(std::size_t lane);

  /// Steps all lanes from 1 to `ticks` times, and says how often. It stops early when one trips.
  Tick advance(Tick ticks, double* rows = nullptr);

  /// The lanes that left a band in the last step.
  [[nodiscard]] LaneSet tripped() const { return tripped_; }

  /// Whether a lane's signals were all finite after the last step.
  [[nodiscard]] bool is_finite(std::size_t lane) const { return (broken_ >> lane & 1U) == 0; }

 private:
  // Bounds for every value of the plant, and a list of those that some lane uses.
  class Watches {
   public:
    explicit Watches(std::size_t values);
    /// Narrows the lane's bounds on a value, which are infinite at first.
    void narrow(std::size_t lane, std::size_t value, double low, double high);
    void release(std::size_t lane);
    std::span<Bounds* const> in_use();
    const Bounds& operator[](std::size_t value) const { return all_[value]; }

   private:
    std::vector<Bounds> all_;
    std::vector<Bounds*> listed_;
  };

  struct alignas(64) CacheLine {
    std::array<double, 8> values;
  };

  const Equations& equations_;
  Kernel kernel_;
  PowMemo& memo_;
  std::vector<CacheLine> plants_;
  std::array<double*, max_lanes> first_values_{};  // a lane's next value is `width` further on
  Watches bands_;
  Watches extremes_;
  LaneSet tripped_ = 0;
  LaneSet broken_ = 0;
};

}  // namespace simrun
