// Finds the discharges in a log. Each lasts until the next full charge, and may hold rests and
// pulses.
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
  /// If false, the log starts with this discharge.
  bool follows_charge = false;
  bool starts_part_full = false;  ///< If so, the fit finds out how full.
  bool is_held_out = false;

  [[nodiscard]] bool has_temperature() const { return is_set(samples.front().temp_c); }
  [[nodiscard]] double depth_ah() const;
  /// The voltage at rest before the discharge; estimated if the log starts under load.
  [[nodiscard]] double start_v() const;
};

struct VoltageRange {
  double low_v = infinity;
  double high_v = -infinity;

  void include(std::span<const Sample> samples);
  [[nodiscard]] double span_v() const { return high_v - low_v; }
};

/// Returns at least one discharge, or throws InputError. `ambient_c` may be unset.
std::vector<Discharge> find_discharges(const CyclerLog& log, double ambient_c, Warnings& warnings);

/// How many of their ambient temperatures lie at least 5 K apart.
int distinct_ambients(std::span<const Discharge> discharges);

/// The resistance that the steps in current show, or 0 if there are none.
double step_resistance_ohm(std::span<const Discharge> discharges);

/// Marks the discharges that did not start full: those that follow no charge, and both start at a
/// lower voltage and deliver less than the others. One at least stays unmarked.
void mark_part_full(std::span<Discharge> discharges);

/// Each sample's share of the whole time, which must not be zero.
std::vector<double> time_shares(std::span<const Sample> samples);

}  // namespace simrun::fit
