// Speed, current or power against time, and what goes with it, read from a table.
#pragma once

#include <string_view>
#include <vector>

#include "engine/input/text.hpp"

namespace simrun {

/// The `[profile]` keys that name columns and units. If one is empty, the table's header decides.
struct CycleColumns {
  std::string_view time;
  std::string_view speed;
  std::string_view grade;
  std::string_view time_unit;
  std::string_view speed_unit;
  std::string_view grade_unit;
  bool needs_grade = false;  ///< The grade will be used, so its cells and its unit matter.
  std::string_view current;  ///< If this is named, the cycle gives current and has no speed.
  std::string_view current_unit;
  std::string_view sheet;
  std::string_view power;  ///< If this is named, the cycle gives power and has no speed.
  std::string_view power_unit;
  // These are read only if they are named.
  std::string_view yaw_rate;
  std::string_view extra_load;
  std::string_view ambient;
  std::string_view elevation;
  std::string_view measured_power;
};

/// A cycle has at least two rows. Time starts at 0 and never falls; two rows at one time make a
/// jump.
struct DriveCycle {
  std::vector<double> time_s;
  std::vector<double> speed;  ///< Speeds are in m/s, or in rpm if `speed_is_rpm`.
  bool speed_is_rpm = false;
  std::vector<double> current_a;
  std::vector<double>
      grade_percent;  ///< This is empty unless the grade is needed and has a column.
  std::vector<double> segment_grade_percent;  ///< From each row to the next, by the elevations.
  std::vector<double> power_w;
  std::vector<double> yaw_rate_rad_s;
  std::vector<double> extra_load_w;
  std::vector<double> ambient_c;
  std::vector<double> measured_power_w;
};

/// Throws InputError that names `file_name`, line and column.
DriveCycle read_drive_cycle(std::string_view bytes, std::string_view file_name,
                            const CycleColumns& columns, Warnings& warnings);

}  // namespace simrun
