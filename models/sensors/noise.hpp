// Sensor noise that depends on the seed and the tick alone, so that report rates do not change it.
#pragma once

#include "engine/core/random.hpp"
#include "engine/core/time.hpp"

namespace simrun {

/// The noise of one reading. Each call draws the noise for the reading's next value.
class ReadingNoise {
 public:
  ReadingNoise(std::uint64_t seed, std::string_view sensor, Tick tick)
      : stream_(seed, sensor), index_(static_cast<std::uint64_t>(tick) * most_values) {}

  double added_to(double value, double deviation) {
    const std::uint64_t index = index_++;
    return deviation == 0 ? value : value + deviation * stream_.normal(index);
  }

 private:
  static constexpr std::uint64_t most_values = 8;

  RandomStream stream_;
  std::uint64_t index_;
};

}  // namespace simrun
