#include "models/calibration/trip_replay.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/run.hpp"
#include "engine/simulation/simulator.hpp"
#include "models/physics/pack.hpp"

namespace simrun::fit {
namespace {

constexpr std::array<std::string_view, 9> vehicle_tables{"motor",   "vehicle",    "drivetrain",
                                                         "battery", "cell",       "pack",
                                                         "thermal", "protection", "environment"};

constexpr std::size_t most_warnings = 3;

// A raised limit leaves this much room for trips that were not seen.
constexpr double limit_margin = 1.25;

class WarningListener final : public Listener {
 public:
  explicit WarningListener(Warnings& warnings) : warnings_(warnings) {}

  void on_message(Tick tick, const Envelope& envelope) override {
    const Log* log = envelope.as<Log>();
    if (log == nullptr || log->severity < Severity::Warn || warnings_.size() >= most_warnings) {
      return;
    }
    warnings_.push_back(fmt::format("at {:.0f} s, {}: {}", to_seconds(tick), log->component.view(),
                                    log->text.view()));
  }

 private:
  Warnings& warnings_;
};

std::size_t index_of(std::span<const Quantity> quantities, std::string_view name) {
  const auto found = std::ranges::find(quantities, name, &Quantity::name);
  require(found != quantities.end(), "the simulator has a drivetrain and a profile");
  return static_cast<std::size_t>(found - quantities.begin());
}

/// Sets each key of the text's tables, as a file that extends the draft would.
void overlay(Draft& draft, std::string_view toml) {
  const Node root = parse_toml(toml, Origin::named("the replay of a trip"));
  for (const Node& table : root.items) {
    for (const Node& value : table.items) {
      assign(draft.root, member_path(table.key, value.key), value);
    }
  }
}

}  // namespace

BaseVehicle::BaseVehicle(const Simulator& simulator, const std::filesystem::path& file)
    : simulator_(simulator), draft_(read_draft(file)) {
  if (draft_.root.find("drivetrain") == nullptr) {
    throw InputError(fmt::format(
        "{}: the base needs a [drivetrain] with mass_kg, and a pack to drive it", file.string()));
  }
  // A misspelt table must not be dropped as if it were a route or an event.
  Draft whole = draft_;
  whole.root.set("fragment", Node::of_bool(true));
  check_as_fragment(simulator.schema, whole);

  std::erase_if(draft_.root.items, [](const Node& node) {
    return std::ranges::find(vehicle_tables, node.key) == vehicle_tables.end();
  });
  draft_.root.set("name", Node::of_text("trip"));
  if (Node* environment = draft_.root.find("environment")) environment->take("incline_percent");

  Draft parked = draft_;
  parked.root.set("duration_s", Node::of_float(1));
  const Scenario scenario = compile(simulator.schema, std::move(parked));
  const Run run(simulator, scenario, {}, Rows::Skip);
  known_ = {scenario.params<DrivetrainParams>(), pack_mass_kg(scenario.params<PackParams>()),
            run.signal(index_of(simulator.schema.signals, "ambient_temp_c"))};
}

std::vector<VehicleValue> BaseVehicle::raised_limits(std::span<const Trip> trips) const {
  double accel_mps2 = 0;
  double brake_mps2 = 0;
  for (const Trip& trip : trips) {
    const DriveCycle& cycle = trip.cycle;
    for (std::size_t row = 0; row + 1 < cycle.time_s.size(); ++row) {
      const double step_s = cycle.time_s[row + 1] - cycle.time_s[row];
      if (step_s < dt_s) continue;
      const double from_mps = cycle.speed[row];
      const double to_mps = cycle.speed[row + 1];
      const double rate_mps2 = std::abs(to_mps - from_mps) / step_s;
      const bool reverses = from_mps * to_mps < 0;
      const bool gains = std::abs(to_mps) > std::abs(from_mps);
      if (reverses || gains) accel_mps2 = std::max(accel_mps2, rate_mps2);
      if (reverses || !gains) brake_mps2 = std::max(brake_mps2, rate_mps2);
    }
  }
  std::vector<VehicleValue> raised;
  const auto raise = [&](std::string_view key, double limit, double needed) {
    const bool is_given =
        draft_.root.find("drivetrain")->find(key.substr(key.find('.') + 1)) != nullptr;
    if (is_given || needed <= limit) return;
    raised.push_back({{.key = key,
                       .value = std::ceil(10 * limit_margin * needed) / 10,
                       .prior = limit,
                       .why_held = "the base gives none, and the trips exceed the default"},
                      VehicleValue::Source::Assumed});
  };
  raise("drivetrain.max_accel_mps2", known_.drivetrain.max_accel_mps2, accel_mps2);
  raise("drivetrain.max_brake_mps2", known_.drivetrain.max_brake_mps2, brake_mps2);
  return raised;
}

TripReplay BaseVehicle::replay(std::string_view fragment, const Trip& trip) const {
  Draft draft = draft_;
  overlay(draft, fragment);
  overlay(draft, fmt::format("vehicle.speed_mps = {:.6f}\n[profile]\nfile = '{}'\n{}",
                             trip.cycle.speed.front(), draft.inputs.add("trip.csv", trip.table),
                             trip.profile_keys));
  if (is_set(trip.payload_kg)) {
    assign(draft.root, "drivetrain.payload_kg", Node::of_float(trip.payload_kg));
  }
  const Schema& schema = simulator_.schema;
  const Scenario scenario = compile(schema, std::move(draft));

  TripReplay replay{.trip = &trip};
  WarningListener listener(replay.warnings);
  Run run(simulator_, scenario, {&listener}, Rows::Skip);
  const std::size_t energy = index_of(schema.signals, "energy_j");
  for (const double time_s : trip.cycle.time_s) {
    const Tick tick = (to_us(time_s) + dt_us / 2) / dt_us;
    if (tick > run.tick()) run.advance(tick - run.tick());
    replay.energy_j.push_back(run.signal(energy));
  }
  if (!run.is_over()) run.advance(scenario.ticks() - run.tick());
  replay.distance_m = run.signal(index_of(schema.signals, "distance_m"));
  const Outcome outcome = run.finish();
  if (outcome.status != RunStatus::Complete) {
    replay.warnings.push_back(outcome.failure);
    return replay;
  }
  const auto summary = [&](std::string_view key) {
    return outcome.summary[index_of(schema.summary, key)];
  };
  replay.measured_energy_j = summary("measured_energy_j");
  replay.energy_error_percent = summary("energy_error_percent");
  replay.rms_power_error_w = summary("rms_power_error_w");
  replay.missed_s = summary("profile_missed_s");
  return replay;
}

}  // namespace simrun::fit
