// One cell of a circuit battery, as `simrun fit battery` writes it.
#pragma once

#include "models/messages/environment.hpp"

namespace simrun {

inline constexpr std::size_t max_curve_points = 64;

/// Resistances are given at this temperature.
inline constexpr double reference_temp_c = 25;

/// Returns exp(activation (1/T - 1/T_reference)), with T in kelvin.
double arrhenius_factor(double activation_k, double temp_c);

/// A value at each point of `soc_percent`.
using ChargeCurve = std::array<double, max_curve_points>;

struct RcPair {
  double resistance_ohm = 0;
  double time_constant_s = 1;
  double activation_k = 0;
  ChargeCurve resistance_factor{};
  std::uint8_t factor_points = 0;

  static constexpr auto fields() {
    using Self = RcPair;
    return std::array{
        SIMRUN_FIELD(resistance_ohm, "ohm", "At 25 degC").at_least(0).required(),
        SIMRUN_FIELD(time_constant_s, "s", "The same at any temperature").positive().required(),
        SIMRUN_FIELD(activation_k, "K", "Its Arrhenius temperature").between(0, 20'000),
        SIMRUN_FIELD(resistance_factor, "", "Multiplies it at each point; else the cell's does")
            .positive()
            .counted_by("factor_points"),
        SIMRUN_FIELD(factor_points, "", "")};
  }
};

struct CellParams {
  using Curve = ChargeCurve;

  double capacity_ah = 2.5;
  Curve ocv_v{3.0, 3.45, 3.55, 3.62, 3.68, 3.74, 3.82, 3.9, 3.98, 4.07, 4.2};
  Curve soc_percent{};
  Curve resistance_factor{};
  std::uint8_t ocv_points = 11;
  std::uint8_t soc_points = 0;
  std::uint8_t factor_points = 0;
  std::uint8_t rc_pairs = 0;
  double resistance_ohm = 0.03;
  double activation_k = 0;
  std::array<RcPair, 2> rc{};
  double diffusion_percent_per_a = 0;
  double diffusion_time_s = 100;
  double diffusion_activation_k = 0;
  double min_voltage_v = 2.5;
  double max_voltage_v = 4.2;
  double max_discharge_a = 1000;
  double max_charge_a = 1000;
  double cutoff_c_rate = 0.5;
  double heat_capacity_j_k = 45;
  double fixed_resistance_share = 0;
  Curve diffusion_factor{};
  std::uint8_t diffusion_points = 0;
  double max_diffusion_percent = unset;
  double fitted_min_temp_c = unset;
  double fitted_max_temp_c = unset;
  double fitted_discharge_c_rate = unset;
  double fitted_charge_c_rate = unset;

  static constexpr TableInfo info{"cell", "One cell, for `battery.model = \"circuit\"`.", true,
                                  true};
  static constexpr auto fields() {
    using Self = CellParams;
    return std::array{
        SIMRUN_FIELD(capacity_ah, "Ah", "Charge from 0 to 100 %").positive(),
        SIMRUN_FIELD(ocv_v, "V", "The open-circuit curve, from empty to full")
            .positive()
            .counted_by("ocv_points"),
        SIMRUN_FIELD(soc_percent, "%", "Where its points lie; else evenly from 0 to 100")
            .between(0, 100)
            .counted_by("soc_points"),
        SIMRUN_FIELD(resistance_factor, "", "Multiplies the resistances at each point; else 1")
            .positive()
            .counted_by("factor_points"),
        SIMRUN_FIELD(ocv_points, "", ""),
        SIMRUN_FIELD(soc_points, "", ""),
        SIMRUN_FIELD(factor_points, "", ""),
        SIMRUN_FIELD(rc_pairs, "", ""),
        SIMRUN_FIELD(resistance_ohm, "ohm", "In series, at 25 degC").at_least(0),
        SIMRUN_FIELD(activation_k, "K", "Its Arrhenius temperature; 0 keeps it constant")
            .between(0, 20'000),
        SIMRUN_FIELD(fixed_resistance_share, "",
                     "Its part that follows neither temperature nor charge")
            .between(0, 1),
        SIMRUN_FIELD(
            rc, "",
            "Up to two `{ resistance_ohm, time_constant_s, activation_k, resistance_factor }`")
            .counted_by("rc_pairs"),
        SIMRUN_FIELD(diffusion_percent_per_a, "%/A",
                     "How far a steady current depletes the surface, at 25 degC")
            .at_least(0),
        SIMRUN_FIELD(diffusion_time_s, "s", "How fast the surface follows").positive(),
        SIMRUN_FIELD(diffusion_activation_k, "K", "Its Arrhenius temperature").between(0, 20'000),
        SIMRUN_FIELD(diffusion_factor, "", "Multiplies the depletion at each point; else 1")
            .positive()
            .counted_by("diffusion_points"),
        SIMRUN_FIELD(diffusion_points, "", ""),
        SIMRUN_FIELD(max_diffusion_percent, "%", "The depletion levels off at this; else nowhere")
            .positive(),
        SIMRUN_FIELD(min_voltage_v, "V", "Discharge is limited to stay above this").at_least(0),
        SIMRUN_FIELD(max_voltage_v, "V", "Charge is limited to stay below this").positive(),
        SIMRUN_FIELD(max_discharge_a, "A", "The most current out").at_least(0),
        SIMRUN_FIELD(max_charge_a, "A", "The most current in").at_least(0),
        SIMRUN_FIELD(cutoff_c_rate, "1/h",
                     "It is empty once min_voltage_v limits it to less than this")
            .at_least(0),
        SIMRUN_FIELD(heat_capacity_j_k, "J/K", "Of the cell and its share of the pack").positive(),
        SIMRUN_FIELD(fitted_min_temp_c, "degC", "The coldest that the cell was in its fit's logs"),
        SIMRUN_FIELD(fitted_max_temp_c, "degC", "The warmest"),
        SIMRUN_FIELD(fitted_discharge_c_rate, "1/h", "Their most current out, over capacity_ah")
            .at_least(0),
        SIMRUN_FIELD(fitted_charge_c_rate, "1/h", "Their most current in, over capacity_ah")
            .at_least(0)};
  }

  /// Throws KeyError if the keys contradict each other.
  void validate() const;

  /// The same cell with larger or smaller electrodes. At the same C-rate it has the same voltage
  /// and temperature.
  [[nodiscard]] CellParams scaled_to(double new_capacity_ah) const;

  /// The part of the series resistance that lies in metal, and so never changes.
  [[nodiscard]] double fixed_ohm() const { return resistance_ohm * fixed_resistance_share; }

  /// The values that follow the temperature, before any curve over charge multiplies them.
  struct AtTemperature {
    double series_ohm;  ///< Without the fixed part.
    std::array<double, 2> pair_ohm;
    double diffusion_percent_per_a;
  };
  [[nodiscard]] AtTemperature at_temperature(double temp_c) const;

  /// The depletion of the surface, given what it would be without `max_diffusion_percent`.
  [[nodiscard]] double bounded_lag_percent(double free_percent) const;

  /// The square of the bounded depletion over the free one, given the bounded. It is 0 at the
  /// bound.
  [[nodiscard]] double lag_headroom(double lag_percent) const;

  /// The charge that diffusion would leave out of reach if a run went on from full to empty. The
  /// run took `run_s` from `first_percent` down to `last_percent`, and left that depletion.
  [[nodiscard]] double stranded_percent(double lag_percent, double first_percent,
                                        double last_percent, double run_s) const;

  /// The straight piece of the curves at a state of charge. The outer pieces go on for ever.
  struct Piece {
    double low_percent;
    double high_percent;
    double ocv_v;
    double ocv_v_per_percent;
    double resistance_factor;  ///< The factors stay level beyond the curve's ends.
    std::array<double, 2> pair_factors;
    double diffusion_factor;
  };
  [[nodiscard]] Piece piece_at(double percent) const;

  /// The energy under the open-circuit curve from 0 up to `percent`, in volts times percent.
  [[nodiscard]] double area_below(double percent) const;

 private:
  [[nodiscard]] double point_percent(std::size_t point) const;
  [[nodiscard]] double settled_share(double from_percent, double to_percent, double after_s) const;
};

}  // namespace simrun
