// When each model next needs to act: at a tick, or when a value of the plant leaves a band.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "engine/kernel/job.hpp"
#include "engine/scenario/schema.hpp"

namespace simrun {

class Alarms {
 public:
  /// The last place in the order is the scheduler's own, for stop conditions.
  static constexpr std::uint32_t scheduler = max_models - 1;

  void reset() {
    timed_ = banded_ = 0;
    bands_.clear();
  }

  void set_tick(std::size_t model, Tick tick) {
    ticks_[model] = tick;
    timed_ |= bit(model);
  }

  void add_band(const Band& band) {
    bands_.push_back(band);
    banded_ |= bit(band.model);
    changed_.add(band.value, 1);
  }

  /// Replaces the model's band on that value. One without limits is dropped: it could never trip.
  void set_band(const Band& band) {
    drop_bands(band.model, [&](const Band& other) { return other.value == band.value; });
    if (band.low > -infinity || band.high < infinity) add_band(band);
  }

  void clear(std::size_t model) {
    timed_ &= ~bit(model);
    drop_bands(model, [](const Band& /*any*/) { return true; });
    banded_ &= ~bit(model);
  }

  /// Those of `models` whose tick has come.
  [[nodiscard]] ModelSet due_by_time(ModelSet models, Tick now) const {
    ModelSet due;
    for_each_model(timed_ & models, [&](std::size_t model) {
      if (ticks_[model] <= now) due |= bit(model);
    });
    return due;
  }

  /// Those of `models` that have a band which the plant is outside.
  [[nodiscard]] ModelSet due_by_band(ModelSet models, std::span<const double> plant) const {
    ModelSet due;
    if ((banded_ & models).none()) return due;
    for (const auto& [low, high, value, model] : bands_) {
      if (plant[value] < low || plant[value] > high) due |= bit(model);
    }
    return due & models;
  }

  [[nodiscard]] Tick next_tick() const {
    Tick next = never;
    for_each_model(timed_, [&](std::size_t model) { next = std::min(next, ticks_[model]); });
    return next;
  }

  [[nodiscard]] std::span<const Band> bands() const { return bands_; }
  /// The values whose bands may have changed since a lane last emptied this set.
  ValueSet& band_changes() { return changed_; }

  auto saved_members() { return std::tie(timed_, banded_, ticks_, bands_); }

 private:
  static ModelSet bit(std::size_t model) { return std::uint64_t{1} << model; }

  void drop_bands(std::size_t model, auto is_dropped) {
    if ((banded_ & bit(model)).none()) return;
    std::erase_if(bands_, [&](const Band& band) {
      if (band.model != model || !is_dropped(band)) return false;
      changed_.add(band.value, 1);
      return true;
    });
  }

  ModelSet timed_;   // The models that wait for a tick.
  ModelSet banded_;  // The models that may have a band.
  std::array<Tick, max_models> ticks_{};
  std::vector<Band> bands_;
  ValueSet changed_;
};

}  // namespace simrun
