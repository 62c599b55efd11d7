// A circuit battery from the figures on its data sheet. It fills in `[cell]` and the cell counts,
// and the cell model does the rest.
#pragma once

#include "models/physics/cell_params.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

enum class Chemistry : std::uint8_t { Lfp, Nmc, Nca, Other };
constexpr auto enum_names(Chemistry) { return name_list("LFP", "NMC", "NCA", "other"); }

struct PackParams {
  Chemistry chemistry = Chemistry::Other;
  double nominal_v = unset;
  double capacity_ah = 0;
  double max_discharge_a = unset;
  double max_charge_a = unset;
  double resistance_ohm = unset;
  double kg_per_kwh = 0;
  CellParams::Curve ocv_v{};
  CellParams::Curve soc_percent{};
  std::uint8_t ocv_points = 0;
  std::uint8_t soc_points = 0;

  static constexpr TableInfo info{
      "pack", "A circuit battery from its data sheet, in place of `[cell]` and the cell counts.",
      true};
  static constexpr auto fields() {
    using Self = PackParams;
    return std::array{
        SIMRUN_FIELD(chemistry, "", "Which shipped cell is scaled; `other` needs ocv_v").initial(),
        SIMRUN_FIELD(nominal_v, "V", "Met as nearly as whole cells in series can")
            .positive(10'000)
            .initial(),
        SIMRUN_FIELD(capacity_ah, "Ah", "Charge from 0 to 100 %")
            .between(1e-3, 1e6)
            .required()
            .initial(),
        SIMRUN_FIELD(max_discharge_a, "A", "The most current out; else usual for the chemistry")
            .at_least(0)
            .initial(),
        SIMRUN_FIELD(max_charge_a, "A", "The most current in; else usual for the chemistry")
            .at_least(0)
            .initial(),
        SIMRUN_FIELD(resistance_ohm, "ohm", "With ocv_v: of the whole pack; else 1 C costs 3 %")
            .at_least(0)
            .initial(),
        SIMRUN_FIELD(kg_per_kwh, "kg/kWh", "Adds the pack's own mass to drivetrain.mass_kg")
            .between(0, 1000)
            .initial(),
        SIMRUN_FIELD(ocv_v, "V",
                     "In place of a chemistry: the pack's voltage at rest, from empty to full")
            .positive()
            .counted_by("ocv_points")
            .initial(),
        SIMRUN_FIELD(soc_percent, "%", "Where its points lie; else evenly from 0 to 100")
            .between(0, 100)
            .counted_by("soc_points")
            .initial(),
        SIMRUN_FIELD(ocv_points, "", ""),
        SIMRUN_FIELD(soc_points, "", "")};
  }
};

/// What the pack adds to the vehicle's mass. This is 0 without `[pack]` or `kg_per_kwh`.
double pack_mass_kg(const PackParams& pack);

struct Pack : Model<Pack> {
  static constexpr std::string_view name = "pack";
  using Tables = List<PackParams>;

  struct Summary {
    double cells_in_series;
    double pack_wh;
    double pack_kg;

    static constexpr auto fields() {
      using Self = Summary;
      return std::array{SIMRUN_FIELD(cells_in_series, "", "Of the pack that was built"),
                        SIMRUN_FIELD(pack_wh, "Wh", "Their nominal voltage times the capacity"),
                        SIMRUN_FIELD(pack_kg, "kg", "What kg_per_kwh adds to the vehicle")};
    }
  };

  static void read_files(FileReading& reading);
  static bool used(const Scenario& scenario) { return scenario.gives<PackParams>(); }
  static void derive_values(Scenario& scenario);
  static void review_scenario(const Scenario& scenario, Draft& draft);
  static void start(Port& port);
  static Summary summary(const Port& port);
};

}  // namespace simrun
