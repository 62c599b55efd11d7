#include "models/world/tracks/values.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "engine/core/math.hpp"
#include "engine/input/table/times.hpp"

namespace simrun {

std::string_view without_padding(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(route_white_space), text.size()));
  return text.substr(0, text.find_last_not_of(route_white_space) + 1);
}

std::string_view take_until(std::string_view& text, std::string_view separators) {
  const std::string_view taken = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

std::string_view take_word(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(route_white_space), text.size()));
  return take_until(text, route_white_space);
}

std::optional<double> parse_decimal(std::string_view text) {
  text = without_padding(text);
  std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
  std::ranges::replace(digits, ',', '.');
  double value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (stop != end || error != std::errc{} || std::isinf(value)) return std::nullopt;
  return value;
}

double parse_timestamp_s(std::string_view text) {
  const auto time = parse_time(text);
  if (!time || !time->date || !time->date->order) return unset;
  const auto day = time->date->day_number(*time->date->order);
  return day ? *day * 86'400.0 + time->clock_s - time->utc_offset_s : unset;
}

std::optional<double> parse_degrees(std::string_view text) {
  if (const auto plain = parse_decimal(text)) return plain;
  std::string parts(without_padding(text));
  if (parts.empty()) return std::nullopt;
  bool is_negative = false;
  for (char* end : {&parts.front(), &parts.back()}) {
    if (std::string_view("SWsw-").find(*end) != std::string_view::npos) is_negative = true;
    if (std::string_view("NESWnesw-").find(*end) != std::string_view::npos) *end = ' ';
  }
  for (const std::string_view mark : {"°", "º", "′", "″", "'", "\""}) {
    for (auto at = parts.find(mark); at != std::string::npos; at = parts.find(mark, at)) {
      parts.replace(at, mark.size(), mark.size(), ' ');
    }
  }
  std::string_view rest = parts;
  std::optional<double> degrees;
  for (const double parts_per_degree : {1.0, 60.0, 3600.0}) {
    const std::string_view word = take_word(rest);
    if (word.empty()) break;
    const double part = parse_decimal(word).value_or(unset);
    if (!is_set(part) || part < 0 || (degrees && part > 60)) return std::nullopt;
    degrees = degrees.value_or(0) + part / parts_per_degree;
  }
  if (!degrees || !take_word(rest).empty()) return std::nullopt;
  return is_negative ? -*degrees : *degrees;
}

}  // namespace simrun
