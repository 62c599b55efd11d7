#include "engine/input/table/units.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/core/math.hpp"
#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

constexpr std::size_t max_spelling_bytes = 24;

struct Spellings {
  Unit unit;
  std::string_view words;  ///< in comparable form, each between spaces
};

using enum Dimension;
constexpr auto known_units = std::to_array<Spellings>({
    {{time, "s"}, " s sec secs second seconds ssxxx "},
    {{time, "ms", 1, 1000}, " ms msec msecs millis millisec millisecond milliseconds "},
    {{time, "min", 60}, " min mins minute minutes "},
    {{time, "h", 3600}, " h hr hrs hour hours "},
    {{time, "d", 86'400}, " d day days "},
    {{time, "us", 1, 1e6}, " us µs μs usec micros microsecond microseconds "},
    {{time, "ns", 1, 1e9}, " ns nsec nsecs nanos nanosec nanosecond nanoseconds "},
    {{speed, "m/s"},
     " ms mps ms1 msec mpers meterspersecond metrespersecond meterssecond metressecond "},
    {{speed, "km/h", 1000, 3600},
     " kmh kph kmph kmhr kmh1 kmperh kmperhour kilometersperhour kilometresperhour "},
    {{speed, "mph", 0.44704}, " mph mih mihr milesperhour mileshour "},
    {{speed, "rpm"}, " rpm 1min min1 revmin rmin umin "},
    {{grade, "fraction", 100}, " fraction frac ratio mm "},
    {{grade, "percent"}, " % percent pct perc percentage "},
    {{grade, "permille", 1, 10}, " ‰ permille "},
    {{grade, "deg", math::pi, 180, 0, true}, " ° º deg degree degrees "},
    {{grade, "rad", 1, 1, 0, true}, " rad radian radians "},
    {{length, "m"}, " m meter meters metre metres "},
    {{length, "km", 1000}, " km "},
    {{length, "ft", 0.3048}, " ft feet "},
    {{voltage, "V"}, " v volt volts "},
    {{voltage, "mV", 1, 1000}, " mv mvolts millivolt millivolts "},
    {{current, "A"}, " a amp amps ampere amperes "},
    {{current, "mA", 1, 1000}, " ma mamps milliamps milliampere milliamperes "},
    {{current, "uA", 1, 1e6}, " ua µa μa microampere "},
    {{charge, "Ah"}, " ah ahr amphr amphour amphours amperehour "},
    {{charge, "mAh", 1, 1000}, " mah mahr mamphr milliamperehour "},
    {{power, "W"}, " w watt watts "},
    {{power, "kW", 1000}, " kw kilowatt kilowatts "},
    // A degree sign that went through the wrong code page leaves the last two of these.
    {{temperature, "degC"}, " c °c ºc ℃ oc degc degreec degreesc celsius Â°c \uFFFDc "},
    {{temperature, "degF", 1, 1.8, 32}, " f °f ºf ℉ degf degreesf fahrenheit Â°f \uFFFDf "},
    {{temperature, "K", 1, 1, 273.15}, " k kelvin "},
    {{angle, "deg"}, " ° º deg degree degrees "},
    {{angle, "rad", 180, math::pi}, " rad radian radians "},
    {{angular_speed, "rad/s"}, " rads radps radsec radpers "},
    {{angular_speed, "deg/s", math::pi, 180}, " °s degs degps degsec dps "},
    {{other, ""}, " hmmss hhmmss wh kwh watthr watthour kg ms2 ms² "},
});

bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }

bool is_punctuation(char c) {
  const bool is_ascii = static_cast<unsigned char>(c) < 0x80;
  return is_ascii && !is_lower(c) && !is_upper(c) && !is_digit(c) && c != '%';
}

std::string as_word(std::string_view spelling) { return ' ' + comparable(spelling) + ' '; }

/// Where the brackets that end `text` open, or npos. An index, as in `steps[0]`, is no unit.
std::size_t unit_bracket(std::string_view text) {
  if (!text.ends_with(')') && !text.ends_with(']')) return std::string_view::npos;
  const std::size_t open = text.rfind(text.back() == ')' ? '(' : '[');
  if (open == std::string_view::npos) return open;
  const std::string_view inside = text.substr(open + 1, text.size() - open - 2);
  const bool is_index = open > 0 && !inside.empty() && std::ranges::all_of(inside, is_digit);
  return is_index ? std::string_view::npos : open;
}

bool starts_word(std::string_view text, std::size_t at) {
  if (is_punctuation(text[at])) return false;
  if (at == 0 || is_punctuation(text[at - 1]) || text[at] == '%') return true;
  if (is_lower(text[at - 1]) && is_upper(text[at])) return true;
  // Units that end no ordinary word need no separator; "mps" ends "timestamps" and "temps".
  const std::string rest = lower_case(text.substr(at));
  const bool follows_vowel = std::string_view("aeiouAEIOU").find(text[at - 1]) != std::string::npos;
  return rest == "kmh" || rest == "kph" || rest == "mph" || rest == "rpm" || rest == "secs" ||
         (rest == "mps" && !follows_vowel);
}

/// Strips what joins a name to its unit: "speed_" and "speed in " both give "speed".
std::string_view without_joint(std::string_view stem) {
  while (!stem.empty() && is_punctuation(stem.back())) stem.remove_suffix(1);
  const std::string lower = lower_case(stem);
  if (lower.ends_with(" in") || lower.ends_with("_in")) stem.remove_suffix(3);
  return stem;
}

}  // namespace

double Unit::to_base(double value) const {
  const double scaled = (value - zero) * multiplier / divisor;
  if (!is_slope_angle) return scaled;
  if (std::abs(scaled) >= math::pi / 2) return infinity;
  const auto [sin, cos] = math::sin_cos(scaled);
  return 100 * sin / cos;
}

std::optional<Unit> find_unit(Dimension dimension, std::string_view spelling) {
  const std::string word = as_word(spelling);
  for (const auto& [unit, words] : known_units) {
    if (unit.dimension == dimension && words.find(word) != std::string_view::npos) return unit;
  }
  return std::nullopt;
}

std::string unit_names(Dimension dimension) {
  std::string names;
  for (const auto& [unit, words] : known_units) {
    if (unit.dimension == dimension) names.append(names.empty() ? "" : ", ").append(unit.name);
  }
  return names;
}

bool is_known_unit(std::string_view spelling) {
  const std::string word = as_word(spelling);
  return std::ranges::any_of(known_units, [&](const Spellings& known) {
    return known.words.find(word) != std::string_view::npos;
  });
}

bool looks_like_unit(std::string_view cell) {
  return cell == "-" || unit_bracket(cell) == 0 || is_known_unit(cell);
}

std::string comparable(std::string_view text) {
  std::string result = lower_case(text);
  std::erase_if(result, is_punctuation);
  return result;
}

Heading split_heading(std::string_view heading) {
  if (const std::size_t open = unit_bracket(heading); open != std::string_view::npos) {
    const std::string_view unit = heading.substr(open + 1, heading.size() - open - 2);
    return {without_joint(heading.substr(0, open)), comparable(unit).empty() ? "" : unit};
  }
  // Hemispheres, as in "LATITUDE N/S", are neither nanoseconds nor watts.
  if (heading.ends_with(" N/S") || heading.ends_with(" E/W")) return {heading, {}};
  // The longest ending wins: "speed_km_h" is in km/h, not in hours.
  const std::size_t first = heading.size() - std::min(heading.size(), max_spelling_bytes);
  for (std::size_t at = first; at < heading.size(); ++at) {
    if (starts_word(heading, at) && is_known_unit(heading.substr(at))) {
      return {without_joint(heading.substr(0, at)), heading.substr(at)};
    }
  }
  // A sensor's number or a remark may follow the unit: "Temperature (C)_1".
  const std::string_view start = heading.substr(0, heading.find_last_of(")]") + 1);
  if (const std::size_t open = unit_bracket(start); open != std::string_view::npos) {
    const std::string_view unit = start.substr(open + 1, start.size() - open - 2);
    if (is_known_unit(unit)) return {heading, unit};
  }
  return {heading, {}};
}

Heading split_quantity(std::string_view cell) {
  // No unit starts with an "e", so that letter belongs to an exponent.
  std::string_view unit = cell;
  take_prefix(unit, "\u2212");
  unit.remove_prefix(std::min(unit.find_first_not_of("0123456789+-.,eE' "), unit.size()));
  std::string_view number = cell.substr(0, cell.size() - unit.size());
  number = number.substr(0, number.find_last_not_of(' ') + 1);
  if (!take_prefix(unit, "\u00A0")) take_prefix(unit, "\u202F");
  const bool is_quantity = !unit.empty() && unit.size() <= max_spelling_bytes &&
                           !is_punctuation(unit[0]) && parse_number(number) && is_known_unit(unit);
  return is_quantity ? Heading{number, unit} : Heading{cell, {}};
}

}  // namespace simrun
