// A battery cycler's log: time, current, voltage and perhaps temperature, read from a table.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/core/math.hpp"
#include "engine/input/columns.hpp"

namespace simrun::fit {

using simrun::ColumnChoice;

inline constexpr ColumnRemedies flag_remedies{"name its column with --{0}", "give --{0}-unit"};

enum class DischargeSign : std::uint8_t { Detect, Positive, Negative };

struct LogColumns {
  ColumnChoice time;
  ColumnChoice current;
  ColumnChoice voltage;
  ColumnChoice temperature;  ///< the heading "none" leaves it out
  DischargeSign sign = DischargeSign::Detect;
  std::string sheet;  ///< of a workbook; if this is empty, the longest with current and voltage
};

struct Sample {
  double time_s = 0;
  double current_a = 0;  ///< positive discharges
  double voltage_v = 0;
  double temp_c = unset;
  double drawn_ah = 0;  ///< since the first sample, with the current linear between samples
};

struct CyclerLog {
  std::string name;
  std::vector<Sample> samples;  ///< time never falls
  std::string reading;  ///< the columns, units and sign that were chosen, and all that was mended
};

/// Throws InputError that names the place, and the flag that would help.
CyclerLog read_cycler_log(std::string_view bytes, std::string_view file_name,
                          const LogColumns& columns, Warnings& warnings);

}  // namespace simrun::fit
