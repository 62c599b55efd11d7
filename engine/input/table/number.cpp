#include "engine/input/table/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>

namespace simrun {
namespace {

// Besides point and comma: space, apostrophe, and their typographic forms.
constexpr std::array<std::string_view, 8> group_marks{",",      ".",      " ",      "'",
                                                      "\u00A0", "\u202F", "\u2009", "\u2019"};

std::size_t leading_digits(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
}

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

bool can_lead_groups(std::string_view text) {
  const std::size_t digits = leading_digits(text);
  return digits >= 1 && digits <= 3 && text[0] != '0';
}

std::optional<WrittenNumber> parse_ungrouped(std::string_view text) {
  const std::size_t digits = leading_digits(text);
  const char mark = digits < text.size() ? text[digits] : '\0';
  std::optional<double> value;
  if (mark == ',') {
    std::string with_point(text);
    with_point[digits] = '.';
    value = parse_plain(with_point);
  } else {
    value = parse_plain(text);
  }
  if (!value) return std::nullopt;
  return WrittenNumber{*value, mark == ',' || mark == '.' ? mark : '\0'};
}

std::optional<WrittenNumber> parse_grouped(std::string_view text) {
  if (!can_lead_groups(text)) return std::nullopt;
  std::string plain(text.substr(0, leading_digits(text)));
  text.remove_prefix(plain.size());
  const auto* const mark =
      std::ranges::find_if(group_marks, [&](auto each) { return text.starts_with(each); });
  if (mark == group_marks.end()) return std::nullopt;
  while (take_prefix(text, *mark)) {
    if (leading_digits(text) != 3) return std::nullopt;
    plain += text.substr(0, 3);
    text.remove_prefix(3);
  }
  if (!text.empty() && leading_digits(text.substr(1)) != text.size() - 1) return std::nullopt;
  auto number = parse_ungrouped(plain.append(text));
  if (!number || (!text.empty() && number->decimal_mark == 0)) return std::nullopt;
  if (*mark == "," || *mark == ".") number->group_mark = mark->front();
  return number;
}

}  // namespace

std::optional<WrittenNumber> parse_number(std::string_view text) {
  const bool is_negative = take_prefix(text, "-") || take_prefix(text, "\u2212");
  if (!is_negative) take_prefix(text, "+");
  // This also keeps out "inf" and "nan".
  if (text.empty() || !(is_digit(text[0]) || text[0] == '.' || text[0] == ',')) return std::nullopt;

  auto number = parse_ungrouped(text);
  if (!number) {
    number = parse_grouped(text);
  } else if (number->decimal_mark != 0 && text.size() == leading_digits(text) + 4) {
    if (const auto grouped = parse_grouped(text)) number->value_if_grouped = grouped->value;
  }
  if (number && is_negative) {
    number->value = -number->value;
    if (auto& grouped = number->value_if_grouped) *grouped = -*grouped;
  }
  return number;
}

}  // namespace simrun
