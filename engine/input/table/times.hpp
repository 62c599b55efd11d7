// Clock times, durations and dates as loggers write them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace simrun {

enum class DateOrder : std::uint8_t { year_month_day, day_month_year, month_day_year };

struct WrittenDate {
  std::array<int, 3> fields{};
  std::optional<DateOrder> order;  ///< This is empty where only other dates could settle it.
  bool has_short_year = false;

  /// Days since 1970, or nothing if the fields make no date in that order.
  [[nodiscard]] std::optional<int> day_number(DateOrder assumed) const;
};

struct WrittenTime {
  /// The clock's reading, with any count of days. A bare "12:30" is read as minutes and seconds.
  double clock_s = 0;
  bool may_be_hours = false;   ///< It is a bare "12:30", which could be hours and minutes.
  bool lacks_seconds = false;  ///< It is certainly no finer than a minute.
  std::optional<WrittenDate> date;
  int utc_offset_s = 0;
  std::string_view zone;  ///< A name such as "CET" that comes without an offset.
};

/// Reads "1:02:03.5", "02:03", "2d 01:02:03", "2025-03-04T23:59:30+01:00", "3/4/25 11:59:30 PM",
/// "Tue Mar 04 23:59:30 GMT 2025" and their relatives. A plain number is not a time.
std::optional<WrittenTime> parse_time(std::string_view text);

}  // namespace simrun
