// Amounts in the units and with the digits that people use when they talk.
#pragma once

#include <string>
#include <string_view>

namespace simrun {

/// Returns text such as "850 ms", "12 s", "3 min 20 s" or "2 h 5 min".
std::string describe_duration(double seconds);

/// Returns text such as "4.60 m" or "23.0 km".
std::string describe_distance(double metres);

/// Returns text such as "412 MB".
std::string describe_bytes(double bytes);

/// Returns a value of that unit in a more familiar one, such as "1.19 kWh" for 4277668 J. Returns
/// no text if the value reads well as it is, or is not finite.
std::string in_everyday_units(double value, std::string_view unit);

}  // namespace simrun
