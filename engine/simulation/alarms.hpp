// When each model next needs to act: at a tick, or when a value of the plant leaves a band.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "engine/core/time.hpp"
#include "engine/scenario/schema.hpp"

namespace simrun {

struct Band {
  std::size_t model;
  std::size_t value;  ///< its index in the plant
  double low;
  double high;
};

class Alarms {
 public:
  /// The last place in the order is the scheduler's own, for stop conditions.
  static constexpr std::size_t scheduler = max_models - 1;

  void reset() {
    timed_ = 0;
    bands_.clear();
  }

  void set_tick(std::size_t model, Tick tick) {
    ticks_[model] = tick;
    timed_ |= bit(model);
  }

  void add_band(const Band& band) { bands_.push_back(band); }

  /// Replaces the model's band on that value.
  void set_band(const Band& band) {
    const auto old = std::find_if(bands_.begin(), bands_.end(), [&](const Band& other) {
      return other.model == band.model && other.value == band.value;
    });
    (old == bands_.end() ? bands_.emplace_back() : *old) = band;
  }

  void clear(std::size_t model) {
    timed_ &= ~bit(model);
    std::erase_if(bands_, [&](const Band& band) { return band.model == model; });
  }

  /// The models whose alarms have gone off.
  [[nodiscard]] ModelSet due(Tick now, std::span<const double> plant) const {
    ModelSet models;
    for_each_model(timed_, [&](std::size_t model) { models[model] = ticks_[model] <= now; });
    for (const auto& [model, value, low, high] : bands_) {
      if (plant[value] < low || plant[value] > high) models[model] = true;
    }
    return models;
  }

  [[nodiscard]] Tick next_tick() const {
    Tick next = never;
    for_each_model(timed_, [&](std::size_t model) { next = std::min(next, ticks_[model]); });
    return next;
  }

  [[nodiscard]] std::span<const Band> bands() const { return bands_; }

 private:
  static ModelSet bit(std::size_t model) { return ModelSet(1) << model; }

  ModelSet timed_;
  std::array<Tick, max_models> ticks_{};
  std::vector<Band> bands_;
};

}  // namespace simrun
