// Counter-based random numbers: each is a function of its seed, stream and index alone, so any of
// them can be drawn at any time, on any machine, without the ones before it.
#pragma once

#include <cstdint>
#include <string_view>

namespace simrun {

class RandomStream {
 public:
  RandomStream() = default;

  /// Streams that differ in seed or name share nothing.
  RandomStream(std::uint64_t seed, std::string_view name);

  [[nodiscard]] std::uint64_t bits(std::uint64_t index) const;

  /// Uniform, strictly between 0 and 1.
  [[nodiscard]] double unit(std::uint64_t index) const;

  /// With mean 0 and standard deviation 1.
  [[nodiscard]] double normal(std::uint64_t index) const;

 private:
  std::uint64_t seed_ = 0;
  std::uint64_t name_hash_ = 0;
};

/// The value below which a standard normal falls with probability `p`. Precondition: 0 < p < 1.
double normal_quantile(double p);

}  // namespace simrun
