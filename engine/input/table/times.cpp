#include "engine/input/table/times.hpp"

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "engine/core/names.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

constexpr std::size_t max_time_bytes = 80;

// How each month's name starts, in English and the other common languages of western Europe.
constexpr std::array<std::array<std::string_view, 4>, 12> month_names{{
    {"jan", "ene", "gen", "jän"},
    {"feb", "fév", "fev"},
    {"mar", "mär", "mrz", "mrt"},
    {"apr", "avr", "abr"},
    {"may", "mai", "mag", "mei"},
    {"jun", "juin", "giu"},
    {"jul", "juil", "lug"},
    {"aug", "aoû", "ago"},
    {"sep", "set"},
    {"oct", "okt", "ott", "out"},
    {"nov"},
    {"dec", "dez", "déc", "dic"},
}};

/// From 1 to 12, or 0 if `word` names no month.
int month_named(std::string_view word) {
  const std::string lower = lower_case(word);
  for (int month = 0; month < 12; ++month) {
    for (const std::string_view start : month_names[month]) {
      if (!start.empty() && lower.starts_with(start)) return month + 1;
    }
  }
  return 0;
}

bool is_word_byte(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) >= 0x80;
}

std::string_view take_while(std::string_view& text, bool (*belongs)(char)) {
  const std::string_view run(text.begin(), std::ranges::find_if_not(text, belongs));
  text.remove_prefix(run.size());
  return run;
}

void skip_spaces(std::string_view& text) {
  while (take_prefix(text, " ") || take_prefix(text, "\u202F") || take_prefix(text, "\u00A0")) {
  }
}

/// Precondition: there are at most nine digits.
int whole_number(std::string_view digits) {
  int value = 0;
  for (const char digit : digits) value = value * 10 + (digit - '0');
  return value;
}

/// The numbers and words around a clock reading.
struct DateParts {
  std::vector<std::string_view> numbers;
  std::vector<std::string_view> words;

  void add(std::string_view text) {
    while (!text.empty()) {
      if (is_digit(text[0])) {
        numbers.push_back(take_while(text, is_digit));
      } else if (is_word_byte(text[0])) {
        words.push_back(take_while(text, is_word_byte));
      } else {
        text.remove_prefix(1);
      }
    }
  }

  /// Whether they are just a count of days, as in "2d", "2 days," or "2.".
  [[nodiscard]] bool count_days() const {
    const std::string word = words.empty() ? "d" : lower_case(words[0]);
    return numbers.size() == 1 && numbers[0].size() <= 5 && words.size() <= 1 &&
           (word == "d" || word == "day" || word == "days");
  }
};

std::optional<WrittenDate> date_from(DateParts parts, bool has_points) {
  std::vector<std::string_view>& numbers = parts.numbers;
  if (numbers.size() == 1 && numbers[0].size() == 8) {
    const std::string_view joined = numbers[0];
    numbers = {joined.substr(0, 4), joined.substr(4, 2), joined.substr(6)};
  }
  int month = 0;  // The last name counts, since "mar." is also a French or Spanish Tuesday.
  for (const std::string_view word : parts.words) {
    if (const int named = month_named(word)) month = named;
  }
  if (numbers.size() != (month == 0 ? 3U : 2U)) return std::nullopt;
  const bool year_leads = numbers.front().size() == 4;
  const std::size_t year_digits = year_leads ? 4 : numbers.back().size();
  const auto long_fields = std::ranges::count_if(numbers, [](auto n) { return n.size() > 2; });
  if ((year_digits != 2 && year_digits != 4) || long_fields != (year_digits == 4 ? 1 : 0)) {
    return std::nullopt;
  }
  WrittenDate date{{whole_number(numbers.front()), month != 0 ? month : whole_number(numbers[1]),
                    whole_number(numbers.back())}};
  date.has_short_year = year_digits == 2;
  if (year_leads) {
    date.order = DateOrder::year_month_day;
  } else if (month != 0 || (has_points && !date.has_short_year)) {
    date.order = DateOrder::day_month_year;
  }
  return date;
}

/// Reads the fields that colons join. `is_time_of_day` says that two fields are hours and minutes.
bool take_clock(std::string_view& text, bool is_time_of_day, WrittenTime& time) {
  std::vector<std::string_view> fields{take_while(text, is_digit)};
  while (take_prefix(text, ":")) fields.push_back(take_while(text, is_digit));
  std::string_view fraction;
  if (text.size() > 1 && (text[0] == '.' || text[0] == ',') && is_digit(text[1])) {
    text.remove_prefix(1);
    fraction = take_while(text, is_digit);
  } else if (fields.size() == 4 && (fields[3].size() == 3 || is_time_of_day)) {
    fraction = fields[3];  // Milliseconds follow a colon, so "5" is 0.005 s.
    fields.pop_back();
    if (fraction.size() != 3) return false;
  }
  const auto is_malformed = [](std::string_view field) {
    return field.empty() || field.size() > 2 || whole_number(field) >= 60;
  };
  if (fields.size() > 4 || fields[0].empty() || fields[0].size() > 9 ||
      std::any_of(fields.begin() + 1, fields.end(), is_malformed)) {
    return false;
  }
  const auto last = parse_number(std::string(fields.back()).append(".").append(fraction));
  if (!last) return false;
  constexpr std::array<double, 4> field_s{1, 60, 3600, 86'400};
  for (std::size_t at = 0; at + 1 < fields.size(); ++at) {
    time.clock_s += whole_number(fields[at]) * field_s[fields.size() - 1 - at];
  }
  time.clock_s += last->value;
  time.may_be_hours = fields.size() == 2 && fraction.empty();
  return fields.size() > 2 || !is_time_of_day || time.may_be_hours;
}

void settle_as_hours(WrittenTime& time) {
  if (!time.may_be_hours) return;
  time.clock_s *= 60;
  time.may_be_hours = false;
  time.lacks_seconds = true;
}

bool take_half_of_day(std::string_view& text, WrittenTime& time) {
  constexpr double noon_s = 12 * 3600;
  skip_spaces(text);
  for (const std::string_view mark : {"am", "pm", "a.m.", "p.m.", "a. m.", "p. m."}) {
    if (!equal_ignoring_case(text.substr(0, mark.size()), mark)) continue;
    text.remove_prefix(mark.size());
    settle_as_hours(time);
    if (time.clock_s >= noon_s + 3600) return mark[0] == 'p';
    time.clock_s += (mark[0] == 'p' ? noon_s : 0) - (time.clock_s >= noon_s ? noon_s : 0);
    break;
  }
  return true;
}

/// Reads "Z", "CET", "+0100" or "GMT+01:00", if the text goes on with one.
bool take_zone(std::string_view& text, WrittenTime& time) {
  skip_spaces(text);
  time.zone = take_while(text, is_word_byte);
  const bool is_west = take_prefix(text, "-");
  if (!is_west && !take_prefix(text, "+")) return time.zone.size() <= 5;
  std::string digits(take_while(text, is_digit));
  if (take_prefix(text, ":")) digits += take_while(text, is_digit);
  if (digits.empty() || digits.size() > 4) return false;
  const int hhmm = whole_number(digits) * (digits.size() <= 2 ? 100 : 1);
  time.utc_offset_s = (is_west ? -60 : 60) * (hhmm / 100 * 60 + hhmm % 100);
  time.zone = {};
  return true;
}

/// Puts colons into "20250304T235930" and "2025-03-04_23-59-30". Other text comes back empty.
std::string with_colons(std::string_view text) {
  std::string shape(text);
  std::ranges::replace_if(shape, is_digit, '0');
  std::string result(text);
  if (shape.size() >= 15 && shape.starts_with("00000000") && !is_digit(shape[8]) &&
      shape[8] != '.' && shape[8] != ',' && shape.substr(9, 6) == "000000") {
    return result.insert(13, ":").insert(11, ":");
  }
  if (shape.size() < 19 || !shape.starts_with("0000-00-00")) return {};
  if (shape.substr(11, 8) != "00-00-00" && shape.substr(11, 8) != "00.00.00") return {};
  result[13] = result[16] = ':';
  return result;
}

std::optional<WrittenTime> parse_date_and_clock(std::string_view text) {
  const std::size_t colon = text.find(':');
  const bool has_clock = colon != std::string_view::npos;
  std::size_t clock_start = has_clock ? colon : text.size();
  while (has_clock && clock_start > 0 && is_digit(text[clock_start - 1])) --clock_start;
  const std::string_view before = text.substr(0, clock_start);
  text.remove_prefix(clock_start);

  DateParts parts;
  parts.add(before);
  const bool is_dated = !before.empty() && !(has_clock && parts.count_days());
  WrittenTime time{.lacks_seconds = !has_clock};
  if (has_clock) {
    if (!take_clock(text, is_dated, time)) return std::nullopt;
    if (!before.empty()) settle_as_hours(time);
    if (!take_half_of_day(text, time) || !take_zone(text, time)) return std::nullopt;
  }
  if (!is_dated) {
    // A word after a duration may be a unit that says something else, as in "1:30 h".
    const bool is_plain = time.zone.empty() || !time.may_be_hours;
    if (!text.empty() || !is_plain || before.starts_with('-')) return std::nullopt;
    if (!before.empty()) time.clock_s += whole_number(parts.numbers[0]) * 86'400.0;
    return time;
  }
  // The year may come last, and after it the long name of the zone.
  if (parts.numbers.size() == 1) parts.add(text.substr(0, text.find_first_of("([")));
  time.date = date_from(parts, std::ranges::count(before, '.') >= 2);
  if (!time.date || time.clock_s > 86'400) return std::nullopt;
  return time;
}

}  // namespace

std::optional<int> WrittenDate::day_number(DateOrder assumed) const {
  const DateOrder used = order.value_or(assumed);
  if (!order && used == DateOrder::year_month_day && !has_short_year) return std::nullopt;
  auto [year, month, day] = fields;
  if (used != DateOrder::year_month_day) std::swap(year, day);
  if (used == DateOrder::month_day_year) std::swap(month, day);
  if (has_short_year) year += year < 69 ? 2000 : 1900;
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return static_cast<int>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<WrittenTime> parse_time(std::string_view text) {
  if (text.size() > max_time_bytes || std::ranges::none_of(text, is_digit) || parse_number(text)) {
    return std::nullopt;
  }
  const std::string extended = with_colons(text);
  if (extended.empty()) return parse_date_and_clock(text);
  auto time = parse_date_and_clock(extended);
  if (time) time->zone = {};  // It would point into the copy.
  return time;
}

}  // namespace simrun
