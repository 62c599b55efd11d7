// Where in its distribution each sample of one key falls.
#pragma once

#include <array>

#include "engine/core/random.hpp"
#include "engine/fields/field.hpp"

namespace simrun {

enum class Sampling : std::uint8_t { Random, LatinHypercube };
constexpr auto enum_names(Sampling) { return name_list("random", "latin_hypercube"); }

inline constexpr std::size_t max_cases = 1'000'000'000;

struct SweepSettings {
  std::uint64_t seed = 0;
  std::uint32_t samples = 1;
  Sampling sampling = Sampling::Random;
  Text<256> file;
  Text<128> sheet;
  Text<256> smallest;
  Text<256> largest;
  double pass_rate_percent = 100;

  static constexpr auto fields() {
    using Self = SweepSettings;
    return std::array{
        SIMRUN_FIELD(seed, "", "Chooses the random draws"),
        SIMRUN_FIELD(samples, "", "Random draws for each grid point").between(1, max_cases),
        SIMRUN_FIELD(sampling, "", "A Latin hypercube spreads each key's draws evenly"),
        SIMRUN_FIELD(file, "", "A table of cases: a column for each key, a row for each case"),
        SIMRUN_FIELD(sheet, "", "The sheet that holds that table, in an xlsx file"),
        SIMRUN_FIELD(smallest, "", "A key of the grid: find its smallest value that passes"),
        SIMRUN_FIELD(largest, "", "A key of the grid: find its largest value that passes"),
        SIMRUN_FIELD(pass_rate_percent, "%", "The share of such a value's cases that must pass")
            .positive(100)};
  }
};

class Sampler {
 public:
  Sampler(const SweepSettings& settings, std::string_view key);

  /// A probability, strictly between 0 and 1.
  [[nodiscard]] double quantile(std::size_t sample) const;

 private:
  [[nodiscard]] std::uint64_t stratum(std::uint64_t sample) const;

  RandomStream stream_;
  std::uint64_t strata_;  // 1 unless it is a Latin hypercube
  unsigned half_bits_;
  std::array<std::uint64_t, 8> round_keys_{};
};

}  // namespace simrun
