// Reads the waypoint files of ArduPilot's Mission Planner, which begin with "QGC WPL 110".
#include <fmt/core.h>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "models/world/tracks/mavlink.hpp"
#include "models/world/tracks/readers.hpp"
#include "models/world/tracks/values.hpp"

namespace simrun {

void read_ardupilot_waypoints(std::string_view text, Track& track, Warnings& warnings) {
  std::vector<MavlinkItem> items;
  bool has_header = false;
  for (std::size_t line = 1; !text.empty(); ++line) {
    std::string_view row = without_padding(take_until(text, "\n"));
    const auto refusal = [&](std::string_view problem) {
      return InputError(fmt::format("{}:{}: {}", track.file_name, line, problem));
    };
    if (row.empty() || row.starts_with('#')) continue;
    if (!has_header) {
      if (!row.ends_with(" 110") && !row.ends_with(" 120"))
        throw refusal(in_quotes(row) + " is not read; only QGC WPL 110 and 120 are");
      has_header = true;
      continue;
    }
    // The last column, autocontinue, is not needed.
    std::array<double, 11> cells{};
    for (double& cell : cells) {
      const std::string_view word = take_word(row);
      if (word.empty()) throw refusal("a row needs 12 numbers, with tabs between them");
      const auto number = parse_decimal(word);
      if (!number) throw refusal(in_quotes(word) + " is not a number");
      cell = *number;
    }
    items.push_back({.id = cells[0], .command = cells[3], .frame = cells[2]});
    std::copy(cells.begin() + 4, cells.end(), items.back().params.begin());
  }
  TrackPoint home;
  if (!items.empty() && items[0].id == 0) {
    const auto& params = items[0].params;
    home = {params[5], params[4], items[0].frame == 0 ? params[6] : unset};
    items.erase(items.begin());
  }
  play_mavlink_mission(home, items, track, warnings);
}

}  // namespace simrun
