// A measured trip: speed and the pack's power against time, read from a table.
#pragma once

#include "models/calibration/cycler_log.hpp"
#include "models/control/profile/drive_cycle.hpp"

namespace simrun::fit {

/// What the user said about a trip's columns. The heading "none" leaves out one that is optional.
struct TripColumns {
  LogColumns log;  ///< Its temperature is that of the air.
  ColumnChoice speed;
  ColumnChoice power;
  ColumnChoice grade;
  ColumnChoice elevation;
  ColumnChoice yaw_rate;
  std::vector<std::string> extra_loads;  ///< These columns are added up.
  std::string extra_load_unit;
};

struct Trip {
  std::string file;
  std::string reading;  ///< The columns, units and sign that were chosen, and all that was mended.
  std::string table;    ///< The trip as CSV, in the usual headings and units.
  std::string profile_keys;   ///< The lines of `[profile]` that name the columns of `table`.
  DriveCycle cycle;           ///< What a profile makes of those two.
  double payload_kg = unset;  ///< If this is unset, the base's holds.
  bool is_held_out = false;

  /// The slope and the mean of a column, from `row` to the next, as a profile applies them.
  [[nodiscard]] double grade_percent(std::size_t row) const;
  [[nodiscard]] static double mean(const std::vector<double>& column, std::size_t row,
                                   double if_absent = 0) {
    return column.empty() ? if_absent : (column[row] + column[row + 1]) / 2;
  }
};

/// `ambient_c`, if it is set, takes the place of the column. Throws InputError that names the
/// place, and the flag that would help.
Trip read_trip(std::string_view bytes, std::string_view file_name, const TripColumns& columns,
               double ambient_c, Warnings& warnings);

}  // namespace simrun::fit
