#include "cli/commands/formats/mission_lines.hpp"

#include <fmt/core.h>

#include "engine/core/error.hpp"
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
    for (std::size_t index = 0; index < table.rows(); ++index) {
      const Row row{table, table.row(index)};
      take_errors_before(row.seq());
      take(to_json(status_in(row)));
    }
  }
  take_errors_before(infinity);
}

}  // namespace simrun
