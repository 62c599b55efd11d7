// Numbers and times as the route formats write them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace simrun {

inline constexpr std::string_view route_white_space = " \t\r\n";

std::string_view without_padding(std::string_view text);

/// Removes all up to the first of `separators` from `text`, and returns what came before it.
std::string_view take_until(std::string_view& text, std::string_view separators);

/// Removes the next word between white space from `text` and returns it; empty at the end.
std::string_view take_word(std::string_view& text);

/// Returns nothing unless all of the text is one number. "NaN" gives `unset`. A comma counts as the
/// decimal mark, as some devices write in their owner's locale.
std::optional<double> parse_decimal(std::string_view text);

/// Seconds since 1970 for a date and time such as "2025-03-04T23:59:30.5Z", or else `unset`.
double parse_timestamp_s(std::string_view text);

/// Degrees north or east for "46.5N", "S 46 30.0" or "9°30'15"W", and for plain numbers.
std::optional<double> parse_degrees(std::string_view text);

}  // namespace simrun
