#include "engine/sweep/sampler.hpp"

#include <bit>

namespace simrun {

// A Feistel network with narrower halves than this would shuffle unevenly.
constexpr unsigned fewest_half_bits = 3;

Sampler::Sampler(const SweepSettings& settings, std::string_view key)
    : stream_(settings.seed, key),
      strata_(settings.sampling == Sampling::LatinHypercube ? settings.samples : 1),
      half_bits_(
          std::max(static_cast<unsigned>(std::bit_width(strata_ - 1) + 1) / 2, fewest_half_bits)) {
  // From the far end of the stream, which no sample reaches.
  for (std::size_t round = 0; round < round_keys_.size(); ++round) {
    round_keys_[round] = stream_.bits(~std::uint64_t{round});
  }
}

double Sampler::quantile(std::size_t sample) const {
  if (strata_ == 1) return stream_.unit(sample);
  const double place = static_cast<double>(stratum(sample)) + stream_.unit(sample);
  return std::min(place / static_cast<double>(strata_), 1 - 0x1p-53);
}

// A shuffle that needs no table: a Feistel network permutes a power of four of numbers, and is
// applied again until its result is one of the strata.
std::uint64_t Sampler::stratum(std::uint64_t sample) const {
  do {
    std::uint64_t left = sample >> half_bits_;
    std::uint64_t right = sample - (left << half_bits_);
    for (const std::uint64_t key : round_keys_) {
      std::uint64_t mixed = (right ^ key) * 0x9e3779b97f4a7c15U;
      mixed = (mixed ^ (mixed >> 32U)) * 0xd6e8feb86659fd93U;
      left ^= mixed >> (64 - half_bits_);
      std::swap(left, right);
    }
    sample = left << half_bits_ | right;
  } while (sample >= strata_);
  return sample;
}

}  // namespace simrun
