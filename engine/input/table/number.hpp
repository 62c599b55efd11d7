// Numbers as people and spreadsheets write them.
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

/// Removes `start` from the front of `text`, if it is there.
constexpr bool take_prefix(std::string_view& text, std::string_view start) {
  if (!text.starts_with(start)) return false;
  text.remove_prefix(start.size());
  return true;
}

std::optional<WrittenNumber> parse_number(std::string_view text);

}  // namespace simrun
