// When each model next needs to act: at a tick, or when a value of the plant leaves a band.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <tuple>
#include <utility>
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
    have_bands_changed_ = true;
  }

  /// Replaces the model's band on that value. One without limits is dropped: it could never trip.
  void set_band(const Band& band) {
    if ((banded_ & bit(band.model)).any()) {
      have_bands_changed_ = true;
      std::erase_if(bands_, [&](const Band& other) {
        return other.model == band.model && other.value == band.value;
      });
    }
    if (band.low > -infinity || band.high < infinity) add_band(band);
  }

  void clear(std::size_t model) {
    timed_ &= ~bit(model);
    if ((banded_ & bit(model)).none()) return;
    banded_ &= ~bit(model);
    have_bands_changed_ = true;
    std::erase_if(bands_, [&](const Band& band) { return band.model == model; });
  }

  /// The models whose alarms have gone off.
  [[nodiscard]] ModelSet due(Tick now, std::span<const double> plant) const {
    ModelSet models;
    for_each_model(timed_, [&](std::size_t model) {
      if (ticks_[model] <= now) models |= bit(model);
    });
    for (const auto& [low, high, value, model] : bands_) {
      if (plant[value] < low || plant[value] > high) models |= bit(model);
    }
    return models;
  }

  [[nodiscard]] Tick next_tick() const {
    Tick next = never;
    for_each_model(timed_, [&](std::size_t model) { next = std::min(next, ticks_[model]); });
    return next;
  }

  [[nodiscard]] std::span<const Band> bands() const { return bands_; }
  /// Whether the bands may have changed since this was last asked.
  bool take_band_change() { return std::exchange(have_bands_changed_, false); }

  auto saved_members() { return std::tie(timed_, banded_, ticks_, bands_); }

 private:
  static ModelSet bit(std::size_t model) { return std::uint64_t{1} << model; }

  ModelSet timed_;   // The models that wait for a tick.
  ModelSet banded_;  // The models that may have a band.
  std::array<Tick, max_models> ticks_{};
  std::vector<Band> bands_;
  bool have_bands_changed_ = false;
};

}  // namespace simrun
