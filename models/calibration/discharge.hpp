// Finds the discharges in a log. Each starts from a full cell and may hold rests and pulses.
#pragma once

#include <span>

#include "models/calibration/cycler_log.hpp"

namespace simrun::fit {

struct Discharge {
  std::string file;        ///< without its folder
  std::size_t number = 0;  ///< in its file, from 1
  /// From the first sample under load to the last. Time and charge count from the first.
  std::vector<Sample> samples;
  std::vector<Sample> recovery;  ///< the rest that follows
  /// The voltage just before the discharge, if the cell was at rest.
  double rest_voltage_v = unset;
  double ambient_c = unset;
  std::string_view ambient_source;
  /// If false, the log starts with this discharge, and the cell is assumed to be full.
  bool follows_charge = false;
  bool is_held_out = false;

  [[nodiscard]] bool has_temperature() const { return is_set(samples.front().temp_c); }
  [[nodiscard]] double depth_ah() const;
};

struct VoltageRange {
  double low_v = infinity;
  double high_v = -infinity;

  void include(std::span<const Sample> samples);
  [[nodiscard]] double span_v() const { return high_v - low_v; }
};

/// Returns at least one discharge, or throws InputError. `ambient_c` may be unset.
std::vector<Discharge> find_discharges(const CyclerLog& log, double ambient_c, Warnings& warnings);

/// Leaves out discharges that did not start full: those that follow no charge, and both start at a
/// lower voltage and deliver less than the others.
void drop_partial_discharges(std::vector<Discharge>& discharges, Warnings& warnings);

/// Each sample's share of the whole time, which must not be zero.
std::vector<double> time_shares(std::span<const Sample> samples);

}  // namespace simrun::fit
