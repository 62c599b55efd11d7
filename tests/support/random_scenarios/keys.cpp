// Values for the keys of tables: from a recipe if there is one, and else from the field list.
#include <fmt/core.h>

#include <cmath>

#include "engine/fields/value.hpp"
#include "engine/simulation/simulator.hpp"
#include "tests/support/random_scenarios/recipes.hpp"

namespace simrun::test {
namespace {

struct KeyRecipe {
  std::string_view key;
  const char* pattern;
  bool is_always_given = false;
};

constexpr bool always = true;

// For keys whose default is no guide, would not be felt in so short a run, or must keep its order
// with another key.
constexpr KeyRecipe key_recipes[] = {
    {"log.every_s", "<0.01:2>"},
    {"profile.current_scale", "(1|-0.3|<0.2:2>)"},
    {"profile.power_scale", "(1|-0.3|<0.2:2>)"},
    {"profile.speed_scale", "(0|-1|<0.2:1>|<1.0:2>|<0.5:1.5>)"},
    {"motor.max_rpm", "(<80:400>|<400:6000>)"},
    {"vehicle.x_m", "<-4.0:4>"},
    {"vehicle.y_m", "<-4.0:4>"},
    {"vehicle.heading_rad", "<-3.2:3.2>"},
    {"vehicle.speed_mps", "(0|<-1.0:3>)"},
    {"pack.chemistry", ""},
    {"pack.nominal_v", "<10.0:30>", always},
    {"pack.capacity_ah", "(<0.001:0.01>|<0.01:20>)", always},
    {"pack.max_discharge_a", "<2.0:30>"},
    {"pack.max_charge_a", "<0.0:5>"},
    {"pack.resistance_ohm", "<0.0:0.2>"},
    {"pack.kg_per_kwh", "<0.0:12>"},
    {"battery.resistance_ohm", "(<0.0001:0.005>|<0.005:0.08>|<0.08:0.5>)", always},
    {"battery.current_exponent", "<1.2:1.7>"},
    {"battery.min_voltage_v", "<9.0:11.5>"},
    {"battery.max_voltage_v", "<12.0:14>"},
    {"battery.initial_soc_percent", "(100|<2.0:30>|<30.0:100>)"},
    {"battery.cells_in_series", "<3:8>", always},
    {"battery.cells_in_parallel", "<1:3>"},
    {"environment.ambient_temp_c", "<-15.0:35>"},
    {"environment.incline_percent", "<-8.0:8>"},
    {"cell.capacity_ah", "(<0.0005:0.006>|<0.006:1>)", always},
    {"cell.activation_k", "<0.0:5000>"},
    {"cell.rc",
     "[{resistance_ohm = <0.005:0.03>, time_constant_s = <0.5:20>}(|, {resistance_ohm = 0.01, "
     "time_constant_s = <0.02:60>, activation_k = <0.0:4000>})]"},
    {"cell.diffusion_time_s", "<1.0:100>"},
    {"cell.diffusion_activation_k", "<0.0:5000>"},
    {"cell.max_diffusion_percent", "<1.0:30>"},
    {"cell.fixed_resistance_share", "<0.0:1>"},
    {"cell.min_voltage_v", "<2.3:3.1>"},
    {"cell.max_voltage_v", "<4.15:4.4>"},
    {"cell.max_discharge_a", "<2.0:30>"},
    {"cell.max_charge_a", "<0.0:5>"},
    {"cell.heat_capacity_j_k", "<0.3:45>"},
    {"cell.fitted_min_temp_c", "<-10.0:15>"},
    {"cell.fitted_max_temp_c", "<15.0:30>"},
    {"cell.fitted_discharge_c_rate", "<1.0:500>"},
    {"cell.fitted_charge_c_rate", "<0.0:100>"},
    {"drivetrain.mass_kg", "<8.0:60>"},
    {"drivetrain.payload_kg", "<0.0:30>"},
    {"drivetrain.max_power_w", "<20.0:400>"},
    {"drivetrain.max_regen_w", "<0.0:60>"},
    {"drivetrain.auxiliary_w", "<0.0:20>"},
    {"drivetrain.motor_heat_capacity_j_k", "(<0.2:3>|<3.0:2000>)", always},
    {"drivetrain.road_load_a_n", "<0.0:15>"},
    {"drivetrain.road_load_b_n_per_mps", "(0|<0.0:4>)"},
    {"drivetrain.road_load_c_n_per_mps2", "<0.0:0.6>"},
    {"drivetrain.air_density_temp_c", "<0.0:30>"},
    {"drivetrain.heating_w_per_k", "<0.0:1>"},
    {"drivetrain.cooling_w_per_k", "<0.0:1>"},
    {"drivetrain.skid_resistance", "(0|<0.0:0.8>)"},
    {"drivetrain.track_width_m", "<0.3:1.2>", always},
    {"drivetrain.skid_fade_radius_m", "<0.2:5>"},
    {"drivetrain.copper_loss_w_per_n2", "(0|<0.0:0.01>)"},
    {"drivetrain.max_regen_n", "<0.0:40>"},
    {"drivetrain.fitted_min_temp_c", "<-10.0:15>"},
    {"drivetrain.fitted_max_temp_c", "<15.0:30>"},
    {"drivetrain.fitted_max_speed_mps", "<0.5:4>"},
    {"drivetrain.fitted_max_power_w", "<10.0:200>"},
    {"protection.motor_derate_c", "<20.5:24>", always},
    {"protection.motor_fault_c", "(<24.5:28>|<28.0:50>)", always},
    {"protection.battery_derate_c", "<20.5:24>", always},
    {"protection.battery_fault_c", "(<24.5:28>|<28.0:50>)", always},
    {"autopilot.cruise_rpm", "<120.0:600>", always},
    {"autopilot.speed_mps", "<1.0:6>"},
    {"autopilot.arrival_radius_m", "(<0.05:0.5>|<0.5:4>)"},
    {"supervisor.boot_s", "<0.0:0.2>"},
    {"mission.dwell_s", "(0|<0.0:2>)", always},
    {"site.latitude", "<46.9999:47.0001>"},
    {"site.longitude", "<14.9999:15.0001>"},
    {"site.altitude", "<0.0:400>"},
    {"health.motor_warning_c", "<22.0:35>"},
    {"health.motor_error_c", "<80.0:110>"},
    {"health.battery_warning_c", "<22.0:45>"},
    {"health.battery_error_c", "<45.0:60>"},
    {"health.soc_warning_percent", "<20.0:99>"},
    {"health.soc_error_percent", "<0.0:20>"},
    {"health.missed_nodes_warning", "<1:2>"},
    {"health.missed_nodes_error", "<2:4>"},
    {"imu.seed", "<0:1000>"},
    {"gps.seed", "<0:1000>"},
    {"gps.satellites", "<2:12>"},
};

const KeyRecipe* recipe_for(const std::string& key) {
  for (const KeyRecipe& recipe : key_recipes) {
    if (recipe.key == key) return &recipe;
  }
  return nullptr;
}

bool is_built_by_pack(const std::string& key, const Sketch& sketch) {
  return sketch.tables.contains("pack") && key.starts_with("battery.cells_in_");
}

const Type& type_of_table(const std::string& name) {
  for (const TableSpec& table : simulator().schema.tables) {
    if (table.info.name == name) return *table.type;
  }
  throw std::logic_error("a recipe names the unknown table " + name);
}

/// Any bool or enum; half to one and a half times a number's default, or up to 1 if that is 0.
/// Empty if the field list gives no hint.
std::string pattern_from_schema(const Type& table, const Field& field) {
  const Type& type = *field.type;
  if (!is_scalar(type) || is_count(table, field) || field.is_structural) return "";
  if (type.kind == Type::Kind::Bool) return "(true|false)";
  if (type.kind == Type::Kind::Enum) return one_of({type.names.begin(), type.names.end()});

  std::vector<std::byte> defaults(table.size);
  table.construct(defaults.data());
  const double usual = load_scalar(type, &defaults[field.offset]);
  if (!std::isfinite(usual) || field.is_required) return "";
  const Range range = limits(type, field.range);
  const double spread = std::abs(usual) / 2;
  const double low = std::max(usual - spread, range.low);
  const double high = std::min(usual == 0 ? 1 : usual + spread, range.high);
  if (!is_integer(type)) return between(low, high);
  return fmt::format("<{:.0f}:{:.0f}>", std::ceil(low), std::floor(high));
}

Setting setting_for(const std::string& table, const Field& field) {
  const std::string key = fmt::format("{}.{}", table, field.name);
  const KeyRecipe* recipe = recipe_for(key);
  return {key,
          recipe != nullptr ? recipe->pattern : pattern_from_schema(type_of_table(table), field),
          field.is_structural || !is_scalar(*field.type) ? AxisKind::Structure : AxisKind::Key};
}

}  // namespace

void add_table(Sketch& sketch, const std::string& table) {
  if (!sketch.tables.insert(table).second) return;
  const int rarity = sketch.dice.one_in(5) ? 1 : 5;
  for (const Field& field : type_of_table(table).fields) {
    const Setting setting = setting_for(table, field);
    if (setting.pattern.empty() || is_built_by_pack(setting.key, sketch)) continue;
    const KeyRecipe* recipe = recipe_for(setting.key);
    const bool is_needed = field.is_required || (recipe != nullptr && recipe->is_always_given);
    if (is_needed || sketch.dice.one_in(rarity)) {
      sketch.set(setting);
    } else if (!sketch.values.contains(setting.key)) {
      sketch.offer(setting);
    }
  }
}

std::vector<Setting> changeable_keys(const std::string& table) {
  std::vector<Setting> keys;
  if (table == "log") return keys;
  for (const Field& field : type_of_table(table).fields) {
    const bool is_number = is_scalar(*field.type) && field.type->kind != Type::Kind::Enum;
    if (!is_number || field.is_initial || field.is_structural) continue;
    const Setting setting = setting_for(table, field);
    if (!setting.pattern.empty()) keys.push_back(setting);
  }
  return keys;
}

}  // namespace simrun::test
