#include <fmt/core.h>

#include "cli/commands/fit/subject.hpp"
#include "cli/commands/fit/vehicle_verdict.hpp"
#include "cli/commands/formats/fit_log.hpp"
#include "cli/console/console.hpp"
#include "cli/console/vehicle_fit_text.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/error.hpp"

namespace simrun {
namespace {

using fit::Trip;

constexpr std::size_t most_trips = 1000;

class VehicleSubject final : public FitSubject {
  [[nodiscard]] std::string_view name() const override { return "vehicle"; }
  [[nodiscard]] std::string default_stem() const override { return "vehicle"; }

  std::vector<FitOption> options() override {
    std::vector<FitOption> all;
    const auto option = [&](const std::string& flag, auto& value, const std::string& placeholder,
                            const std::string& help) {
      all.push_back({flag, &value, placeholder, "Vehicle: " + help});
    };
    const auto column = [&](const std::string& flag, ColumnChoice& choice, const std::string& what,
                            const std::string& units) {
      option(flag, choice.heading, "COLUMN", "the column of " + what);
      option(flag + "-unit", choice.unit, "UNIT", units);
    };
    option("--base", base_, "BASE.toml", "what is known of it; required");
    option("--keep", kept_, "KEY", "a key that stays as in the base; may be repeated");
    option("--validate", validation_logs_, "TRIP.csv",
           "one more trip, not fitted; may be repeated");
    option("--payload", payloads_, "KG", "once, or once for each trip; else the base's");
    column("--speed", columns_.speed, "speed", "m/s, km/h or mph");
    column("--power", columns_.power, "the pack's power", "W or kW");
    column("--grade", columns_.grade, "slope, or none", "fraction, percent, permille, deg or rad");
    column("--elevation", columns_.elevation, "height, or none", "m, km or ft");
    column("--yaw-rate", columns_.yaw_rate, "yaw rate, or none", "rad/s or deg/s");
    option("--extra-load", columns_.extra_loads, "COLUMN",
           "a column of heating or the like, or none; several add up");
    option("--extra-load-unit", columns_.extra_load_unit, "UNIT", "W or kW");
    return all;
  }

  std::string execute(const Simulator& simulator, const FitRequest& request) override {
    if (base_.empty()) {
      throw InputError("give --base BASE.toml, with what is known: the mass and the pack at least");
    }
    const fit::BaseVehicle base(simulator, base_);
    std::error_code absent;
    if (base.inputs().has_read(request.fragment) || equivalent(request.fragment, base_, absent)) {
      throw InputError(
          fmt::format("{} is part of the base; name another file", request.fragment.string()));
    }
    const std::vector<Trip> trips = read_trips(request);

    fit::VehicleFit vehicle = fit::fit_vehicle(trips, base.known(), kept_);
    for (const fit::VehicleValue& limit : base.raised_limits(trips)) {
      vehicle.values.push_back(limit);
    }
    const std::string keys = fit::fragment_keys(vehicle);
    std::string readings;
    std::vector<fit::TripReplay> replays;
    for (const Trip& trip : trips) {
      replays.push_back(base.replay(keys, trip));
      readings += fmt::format("{}\n  {}\n", printable(trip.file), printable(trip.reading));
    }
    fit::judge_vehicle(vehicle, base.known(), replays);

    const std::string fragment = fit::fragment_heading(replays, request.credit) + keys;
    remove_abandoned(request.record);
    fit::write_fit_log(request.record, request.fragment.stem().string(), fragment, vehicle,
                       replays);
    write_atomically(request.fragment, fragment);
    return fmt::format("{}\n{}\n{}", readings, fit::estimate_table(vehicle),
                       fit::error_table(replays));
  }

  std::vector<Trip> read_trips(const FitRequest& request) {
    if (request.holds_out && request.logs.size() < 2) {
      throw InputError("--hold-out keeps the last trip out, so it needs two or more");
    }
    std::vector<std::string> files = request.logs;
    files.insert(files.end(), validation_logs_.begin(), validation_logs_.end());
    if (files.size() > most_trips) {
      throw InputError(fmt::format("a fit takes at most {} trips", most_trips));
    }
    columns_.log = request.columns;
    const std::size_t fitted = request.logs.size() - (request.holds_out ? 1 : 0);
    const auto ambients_c =
        value_for_each_log("--ambient", request.ambients, files.size(), -80, 100, "degC");
    const auto payloads_kg = value_for_each_log("--payload", payloads_, files.size(), 0, 1e6, "kg");
    std::vector<Trip> trips;
    for (std::size_t index = 0; index < files.size(); ++index) {
      Warnings warnings;
      const std::string& file = files[index];
      trips.push_back(fit::read_trip(read_file(file), file, columns_, ambients_c[index], warnings));
      trips.back().payload_kg = payloads_kg[index];
      trips.back().is_held_out = index >= fitted;
      print_warnings(warnings);
    }
    return trips;
  }

  std::string base_;
  std::vector<std::string> kept_;
  std::vector<std::string> validation_logs_;
  std::vector<std::string> payloads_;
  fit::TripColumns columns_;
};

}  // namespace

std::unique_ptr<FitSubject> vehicle_subject() { return std::make_unique<VehicleSubject>(); }

}  // namespace simrun
