// Numbers and times of day as people and spreadsheets write them.
#pragma once

#include <optional>
#include <string_view>

namespace simrun {

/// A finite number with an optional sign, exponent, decimal mark and groups of thousands.
struct WrittenNumber {
  double value = 0;
  char decimal_mark = 0;  ///< '.', ',' or 0
  char group_mark = 0;    ///< '.', ',' or 0; spaces and apostrophes are never in doubt
  /// For "1,234" or "1.234": the value if the mark separates thousands after all.
  std::optional<double> value_if_grouped;
};

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::optional<WrittenNumber> parse_number(std::string_view text);

/// Seconds in "h:mm:ss", which may end in a fraction.
std::optional<double> parse_clock_s(std::string_view text);

}  // namespace simrun
