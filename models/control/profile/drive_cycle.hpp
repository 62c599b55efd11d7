// Speed and grade, or current, against time, read from a table.
#pragma once

#include <string_view>
#include <vector>

#include "engine/input/text.hpp"

namespace simrun {

/// The `[profile]` keys that name columns and units. An empty one is left to the header.
struct CycleColumns {
  std::string_view time;
  std::string_view speed;
  std::string_view grade;
  std::string_view time_unit;
  std::string_view speed_unit;
  std::string_view grade_unit;
  bool needs_grade = false;  ///< the grade will be used, so its cells and its unit matter
  std::string_view current;  ///< if it is named, the cycle is one of current and has no speed
  std::string_view current_unit;
};

/// At least two rows. Time starts at 0 and never falls; two rows at one time make a jump.
struct DriveCycle {
  std::vector<double> time_s;
  std::vector<double> speed;  ///< in m/s, or in rpm if `speed_is_rpm`
  bool speed_is_rpm = false;
  std::vector<double> current_a;
  std::vector<double> grade_percent;  ///< empty unless it is needed and there is such a column
};

/// Throws InputError that names `file_name`, line and column.
DriveCycle read_drive_cycle(std::string_view bytes, std::string_view file_name,
                            const CycleColumns& columns, Warnings& warnings);

}  // namespace simrun
