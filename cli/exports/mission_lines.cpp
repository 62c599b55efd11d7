#include "cli/exports/mission_lines.hpp"

#include <fmt/core.h>

#include "cli/console/console.hpp"
#include "engine/core/error.hpp"
#include "engine/store/stored_signal.hpp"
#include "models/control/mission/mission_json.hpp"

namespace simrun {
namespace {

using Kind = Type::Kind;

struct Row {
  const StoredTable& table;
  const std::byte* bytes;

  [[nodiscard]] double number(const std::string& path, Kind kind = Kind::Float) const {
    return table.cell(path, kind).number(bytes);
  }
  [[nodiscard]] double seq() const { return number("seq", Kind::Signed); }
  [[nodiscard]] GeoPoint position(const std::string& owner) const {
    return {number(owner + ".position.latitude"), number(owner + ".position.longitude"),
            number(owner + ".position.altitude")};
  }
  [[nodiscard]] Station station(const std::string& path) const {
    return {std::string_view(table.cell(path + ".name", Kind::Text).text(bytes)), position(path)};
  }
};

MissionStatus status_in(const Row& row) {
  const double state = row.number("state", Kind::Enum);
  if (state < 0 || state > static_cast<double>(MissionState::Error)) {
    row.table.refuse("has an unknown state");
  }
  return {.state = static_cast<MissionState>(state),
          .telemetry = {row.position("telemetry"), row.number("telemetry.speed"),
                        row.number("telemetry.fuel")},
          .next_stop = row.station("next_stop")};
}

MissionError error_in(const Row& row) {
  MissionError page;
  const double count = row.number("num_finished_stops", Kind::Unsigned);
  for (std::uint8_t& index = page.num_finished_stops; index < count; ++index) {
    const Station stop = row.station(fmt::format("finished_stops[{}]", index));
    page.finished_stops.at(index) = stop;
  }
  return page;
}

/// Each error's line by its place among all messages. The payloads of one follow each other.
std::map<double, std::string> error_lines(StoredTable table) {
  std::map<double, std::vector<MissionError>> errors;
  double first_seq = 0;
  std::size_t pages = 0;
  for (std::size_t index = 0; index < table.rows(); ++index) {
    const Row row{table, table.row(index)};
    if (row.seq() != first_seq + static_cast<double>(pages)) first_seq = row.seq();
    errors[first_seq].push_back(error_in(row));
    pages = errors[first_seq].size();
  }
  std::map<double, std::string> lines;
  for (const auto& [seq, error] : errors) lines[seq] = to_json(Paged<MissionError>(error));
  return lines;
}

// A logged status has no sign on its speed, so that is taken from the signal speed_mps.
class DirectionOfTravel {
 public:
  explicit DirectionOfTravel(const StoredLog& run) : times_s_(run, "time_s") {
    if (std::ranges::count(run.signal_names(), "speed_mps") > 0) speeds_.emplace(run, "speed_mps");
  }

  /// Ticks must not decrease from call to call. In a thinned log, the nearest row decides.
  bool is_reversing(Tick tick) {
    const auto gap = [&](std::size_t row) { return std::abs(to_ticks(times_s_[row]) - tick); };
    while (row_ + 1 < times_s_.rows() && gap(row_ + 1) < gap(row_)) ++row_;
    if (!speeds_ || gap(row_) > 0) ++guesses_;
    return speeds_ && (*speeds_)[row_] < 0;
  }

  [[nodiscard]] std::size_t guesses() const { return guesses_; }

 private:
  StoredSignal times_s_;
  std::optional<StoredSignal> speeds_;
  std::size_t row_ = 0;
  std::size_t guesses_ = 0;
};

}  // namespace

void for_each_mission_line(const StoredLog& run, std::string_view only,
                           const std::function<void(const std::string&)>& take) {
  const std::vector<std::string> stored = run.names("/messages");
  const auto wants = [&](std::string_view name) {
    return (only.empty() || only == name) && std::binary_search(stored.begin(), stored.end(), name);
  };
  const bool wants_status = wants(MissionStatus::info.name);
  const bool wants_errors = wants(MissionError::info.name);
  if (!wants_status && !wants_errors) {
    throw InputError(only.empty() ? run.path() + " holds no mission's messages to write as JSON"
                                  : "only MissionStatus and MissionError can be written as JSON");
  }
  std::map<double, std::string> errors;
  if (wants_errors) errors = error_lines(run.table("/messages/MissionError"));
  const auto take_errors_before = [&](double seq) {
    for (; !errors.empty() && errors.begin()->first < seq; errors.erase(errors.begin())) {
      take(errors.begin()->second);
    }
  };
  if (wants_status) {
    StoredTable table = run.table("/messages/MissionStatus");
    DirectionOfTravel direction(run);
    for (std::size_t index = 0; index < table.rows(); ++index) {
      const Row row{table, table.row(index)};
      take_errors_before(row.seq());
      const MissionStatus status = status_in(row);
      const Tick tick = table.cell("tick", Kind::Signed).integer(row.bytes);
      const bool is_moving = status.telemetry.speed > 0;
      take(to_json(status, is_moving && direction.is_reversing(std::max<Tick>(tick, 0))));
    }
    if (direction.guesses() > 0) {
      print_warning(fmt::format(
          "[log] left out speed_mps at the time of {} statuses, so their speed may have the wrong "
          "sign if the vehicle reversed",
          direction.guesses()));
    }
  }
  take_errors_before(infinity);
}

}  // namespace simrun
