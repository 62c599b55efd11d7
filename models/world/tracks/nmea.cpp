// Reads the GGA and RMC sentences of NMEA 0183, from any talker.
#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {
namespace {

constexpr double seconds_per_day = 86'400;

/// `sentence` is what follows a '$'.
bool reports_position(std::string_view sentence) {
  return sentence.size() >= 6 && sentence[0] != 'P' &&
         (sentence.substr(2, 4) == "GGA," || sentence.substr(2, 4) == "RMC,");
}

bool has_checksum(std::string_view body, std::string_view written) {
  unsigned sum = 0;
  for (const char byte : body) sum ^= static_cast<unsigned char>(byte);
  unsigned wanted = 0;
  return written.size() >= 2 &&
         std::from_chars(written.data(), written.data() + 2, wanted, 16).ptr ==
             written.data() + 2 &&
         sum == wanted;
}

/// Reads "ddmm.mmmm". `hemispheres` holds the positive letter and then the negative.
double nmea_degrees(std::string_view digits, std::string_view letter, std::string_view hemispheres,
                    double limit) {
  const double value = parse_decimal(digits).value_or(unset);
  const double whole = std::floor(value / 100);
  const double minutes = value - 100 * whole;
  const double degrees = whole + minutes / 60;
  const bool is_valid = value >= 0 && minutes <= 60 && degrees <= limit && letter.size() == 1 &&
                        hemispheres.find(letter) != std::string_view::npos;
  if (!is_valid) return unset;
  return letter[0] == hemispheres[0] ? degrees : -degrees;
}

/// Reads "hhmmss.ss".
double nmea_time_of_day_s(std::string_view digits) {
  const double value = parse_decimal(digits).value_or(unset);
  const double hours = std::floor(value / 10'000);
  const double minutes = std::floor(value / 100) - 100 * hours;
  return 3600 * hours + 60 * minutes + (value - 10'000 * hours - 100 * minutes);
}

/// The time is that of the day. Without a fix, the point has no position.
TrackPoint point_in_sentence(std::string_view body, bool is_gga) {
  std::array<std::string_view, 10> fields;
  for (std::string_view& field : fields) field = without_padding(take_until(body, ","));
  TrackPoint point{.time_s = nmea_time_of_day_s(fields[1])};
  if (is_gga ? fields[6].empty() || fields[6] == "0" : fields[2] != "A") return point;
  const std::size_t first = is_gga ? 2 : 3;
  point.north = nmea_degrees(fields[first], fields[first + 1], "NS", 90);
  point.east = nmea_degrees(fields[first + 2], fields[first + 3], "EW", 180);
  if (is_gga) point.elevation_m = parse_decimal(fields[9]).value_or(unset);
  return point;
}

/// Makes one point of all the sentences that report one instant.
class NmeaInstants {
 public:
  explicit NmeaInstants(Track& track) : track_(track) {}

  void add(TrackPoint point, std::string_view kind) {
    // A time of day is put on the day that brings it nearest to the last one.
    if (is_set(last_.time_s)) {
      point.time_s += seconds_per_day * std::round((last_.time_s - point.time_s) / seconds_per_day);
    }
    const double later_s = point.time_s - last_.time_s;
    const bool is_same_place = point.east == last_.east && point.north == last_.north;
    // A receiver may send one kind of sentence a little late.
    constexpr double longest_delay_s = 2;
    const bool is_other_kind = !kind_.empty() && kind != kind_;
    if (is_other_kind && later_s < 0 && later_s >= -longest_delay_s) return;
    if (is_other_kind && (later_s == 0 || (!is_set(later_s) && is_same_place))) {
      if (!is_set(last_.east)) last_ = point;
      if (!is_set(last_.elevation_m)) last_.elevation_m = point.elevation_m;
      return;
    }
    finish();
    last_ = point;
    kind_ = kind;
  }

  void finish() {
    if (!kind_.empty()) track_.add(last_);
  }

 private:
  Track& track_;
  TrackPoint last_;
  std::string_view kind_;  // The talker and type of the sentence that began the last instant.
};

}  // namespace

bool looks_like_nmea(std::string_view bytes) {
  std::string_view rest = bytes.substr(0, 65'536);
  for (take_until(rest, "$"); !rest.empty(); take_until(rest, "$")) {
    if (reports_position(rest)) return true;
  }
  return false;
}

void read_nmea(std::string_view bytes, Track& track, Warnings& warnings) {
  NmeaInstants instants(track);
  std::size_t damaged = 0;
  bool has_checksums = false;
  take_until(bytes, "$");
  while (!bytes.empty()) {
    std::string_view line = take_until(bytes, "$");
    std::string_view sentence = take_until(line, "\r\n");
    if (!reports_position(sentence)) continue;
    // Where other sentences have a checksum, one without has been cut short.
    has_checksums = has_checksums || sentence.find('*') != std::string_view::npos;
    const std::string_view body = take_until(sentence, "*");
    if (has_checksums && !has_checksum(body, sentence)) {
      ++damaged;
    } else {
      instants.add(point_in_sentence(body, body.substr(2, 3) == "GGA"), body.substr(0, 5));
    }
  }
  instants.finish();
  if (damaged == 0) return;
  const std::string remark = fmt::format("NMEA sentences with a wrong checksum: {}", damaged);
  if (track.points.empty()) track.refuse("no position is left after skipping " + remark);
  warnings.push_back(fmt::format("{}: skipped {}", track.file_name, remark));
}

}  // namespace simrun
