#include "models/physics/pack.hpp"

#include "engine/input/toml.hpp"
#include "engine/scenario/program.hpp"
#include "engine/scenario/shipped.hpp"
#include "models/physics/battery.hpp"
#include "models/physics/given_keys.hpp"
#include "models/physics/thermal.hpp"

namespace simrun {
namespace {

/// What a pack is scaled from. The limits on current are usual for such packs, and are lower than
/// those of the cells' files, which allow for pulses.
struct PackCell {
  CellParams cell;
  double nominal_v;
  double discharge_c_rate;
  double charge_c_rate;
};

// This is the rate of a pack in a closed box. The cells' files give that of one cell on a bench.
constexpr double pack_cooling_per_s = 0.0005;

// These stand in for what a voltage curve does not tell.
constexpr double drop_share_at_1c = 0.03;
constexpr double heat_capacity_j_k_per_wh = 5;
constexpr double lowest_share_of_empty_v = 0.8;
constexpr double highest_share_of_full_v = 1.02;

// Whole cells come at least this near to any usual voltage, such as three of 3.6 V to 12 V.
constexpr double most_voltage_mismatch = 0.125;

/// Attached to a scenario that does not say how fast its pack cools.
struct LacksPackCooling {};

// A cell's file gives the highest voltage of its logs, and a pack may be charged to the usual one.
CellParams read_shipped_cell(std::string_view name, double max_voltage_v) {
  const Node file = parse_toml(find_shipped(name)->toml, Origin::named(name));
  CellParams cell;
  Slots none;
  FieldReader(reinterpret_cast<std::byte*>(&cell), Slot::Area::Tables, 0, none)
      .read_struct(*file.find(CellParams::info.name), type_of<CellParams>, 0, "cell");
  cell.max_voltage_v = max_voltage_v;
  return cell;
}

const PackCell& cell_of_chemistry(Chemistry chemistry) {
  // These are in the order of the enum.
  static const std::array cells{PackCell{read_shipped_cell("lfp_cell", 3.65), 3.2, 3, 3},
                                PackCell{read_shipped_cell("lg_m50", 4.2), 3.6, 3, 1},
                                PackCell{read_shipped_cell("nca_cell", 4.2), 3.6, 3, 1}};
  return cells.at(static_cast<std::size_t>(chemistry));
}

PackCell cell_of_curve(const PackParams& pack) {
  CellParams cell{.capacity_ah = pack.capacity_ah,
                  .ocv_v = pack.ocv_v,
                  .soc_percent = pack.soc_percent,
                  .ocv_points = pack.ocv_points,
                  .soc_points = pack.soc_points};
  try {
    cell.validate();
  } catch (const KeyError& error) {
    throw KeyError("pack" + error.key.substr(CellParams::info.name.size()), error.what());
  }
  const double mean_v = cell.area_below(100) / 100;
  cell.resistance_ohm = drop_share_at_1c * mean_v / pack.capacity_ah;
  cell.min_voltage_v = lowest_share_of_empty_v * pack.ocv_v[0];
  cell.max_voltage_v = highest_share_of_full_v * pack.ocv_v[pack.ocv_points - 1];
  cell.heat_capacity_j_k = heat_capacity_j_k_per_wh * mean_v * pack.capacity_ah;
  return {cell, mean_v, 3, 1};
}

/// Throws KeyError unless the keys say what the pack is made of.
PackCell cell_of(const PackParams& pack) {
  const bool has_curve = pack.ocv_points > 0;
  if (pack.chemistry == Chemistry::Other) {
    if (has_curve) return cell_of_curve(pack);
    throw KeyError("pack", R"(needs a chemistry ("LFP", "NMC" or "NCA"), or a curve in ocv_v)");
  }
  if (has_curve)
    throw KeyError("pack.ocv_v", "takes the place of chemistry; give only one of them");
  if (!is_set(pack.nominal_v)) throw KeyError("pack", "needs nominal_v");
  return cell_of_chemistry(pack.chemistry);
}

double cells_for(const PackParams& pack, const PackCell& base) {
  if (!is_set(pack.nominal_v)) return 1;
  // A voltage that lies halfway gets the higher count, as 24 V of LFP has eight cells.
  return std::clamp<double>(std::floor(pack.nominal_v / base.nominal_v + 0.5 + 1e-9), 1,
                            UINT16_MAX);
}

/// Refuses what the scenario's own file says against the pack that was built. What a base says,
/// such as a shipped vehicle, gives way with a warning.
void review_replaced_keys(const Scenario& scenario, Draft& draft) {
  const GivenKeys given(scenario, draft);
  std::vector<GivenKeys::Key> replaced;
  for (const GivenKeys::Key& key :
       given.matching("cell.* battery.cells_in_series battery.cells_in_parallel battery.model")) {
    if (key.event) continue;
    const Node built = given.value_of(key.path);
    const bool agrees = built.is_number() ? built.number == key.node->number
                                          : equal_ignoring_case(write_toml_value(built),
                                                                write_toml_value(*key.node));
    if (key.is_own && !agrees) {
      throw KeyError(key.path,
                     "contradicts [pack], which builds the battery; give either [pack], "
                     "or [cell] and the cell counts");
    }
    if (!agrees || (key.is_own && key.path != "battery.model")) replaced.push_back(key);
  }
  warn_of_no_effect(replaced, "[pack] builds the battery", draft);
}

}  // namespace

double pack_mass_kg(const PackParams& pack) {
  if (pack.kg_per_kwh == 0) return 0;
  const double nominal_v = is_set(pack.nominal_v) ? pack.nominal_v : cell_of(pack).nominal_v;
  return pack.kg_per_kwh * nominal_v * pack.capacity_ah / 1000;
}

void Pack::read_files(FileReading& reading) {
  if (!used(reading.scenario())) return;
  reading.will_derive<CellParams>();
  reading.will_derive<BatteryParams>();
  const Node* thermal = reading.draft().root.find(ThermalParams::info.name);
  if (thermal != nullptr && thermal->find("battery_cooling_per_s") != nullptr) return;
  reading.will_derive<ThermalParams>();
  reading.attach(LacksPackCooling{});
}

// One large cell stands for all those in parallel, so the capacity can have any value.
void Pack::derive_values(Scenario& scenario) {
  const auto& pack = scenario.params<PackParams>();
  const PackCell base = cell_of(pack);
  const double in_series = cells_for(pack, base);
  const auto limit_a = [&](double given_a, double c_rate) {
    return is_set(given_a) ? given_a : c_rate * pack.capacity_ah;
  };
  auto& cell = scenario.edit_params<CellParams>();
  cell = base.cell.scaled_to(pack.capacity_ah);
  cell.max_discharge_a = limit_a(pack.max_discharge_a, base.discharge_c_rate);
  cell.max_charge_a = limit_a(pack.max_charge_a, base.charge_c_rate);
  if (pack.chemistry == Chemistry::Other && is_set(pack.resistance_ohm)) {
    cell.resistance_ohm = pack.resistance_ohm / in_series;
  }

  auto& battery = scenario.edit_params<BatteryParams>();
  battery.model = BatteryModel::Circuit;
  battery.cells_in_series = static_cast<std::uint16_t>(in_series);
  battery.cells_in_parallel = 1;
  if (scenario.attachment<LacksPackCooling>() != nullptr) {
    scenario.edit_params<ThermalParams>().battery_cooling_per_s = pack_cooling_per_s;
  }
}

void Pack::review_scenario(const Scenario& scenario, Draft& draft) {
  review_replaced_keys(scenario, draft);
  const auto& pack = scenario.params<PackParams>();
  const PackCell base = cell_of(pack);
  const double in_series = cells_for(pack, base);
  if (std::abs(in_series * base.nominal_v / pack.nominal_v - 1) > most_voltage_mismatch) {
    warn_at("pack.nominal_v",
            fmt::format("cannot be met: the pack has {:g} in series of {:.3g} V each", in_series,
                        base.nominal_v),
            draft);
  }
}

void Pack::start(Port& port) {
  const auto& pack = port.params<PackParams>();
  const auto& cell = port.params<CellParams>();
  const Summary built = summary(port);
  port.log(Severity::Info,
           "built {:g} cells in series ({}): {:.4g} V, {:g} Ah, {:.6g} Wh; up to {:g} A out and "
           "{:g} A in",
           built.cells_in_series, name_of(pack.chemistry), built.pack_wh / pack.capacity_ah,
           pack.capacity_ah, built.pack_wh, cell.max_discharge_a, cell.max_charge_a);
}

Pack::Summary Pack::summary(const Port& port) {
  const auto& pack = port.params<PackParams>();
  const PackCell base = cell_of(pack);
  const double in_series = cells_for(pack, base);
  return {in_series, in_series * base.nominal_v * pack.capacity_ah, pack_mass_kg(pack)};
}

}  // namespace simrun
