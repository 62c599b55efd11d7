#include "cli/commands/formats/fit_log.hpp"

#include "cli/console/fit_text.hpp"
#include "cli/console/vehicle_fit_text.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/store/column.hpp"
#include "engine/store/result_file.hpp"

namespace simrun::fit {
namespace {

void write_column(h5::Id group, std::string_view name, std::string_view unit,
                  std::span<const double> values) {
  h5::Column column(group, name, h5::type_for(type_of<double>));
  column.label("units", unit);
  column.append(std::as_bytes(values));
  column.close();
}

template <class Row>
void write_column(h5::Id group, std::string_view name, std::string_view unit,
                  const std::vector<Row>& rows, double Row::*member) {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const Row& row : rows) values.push_back(row.*member);
  write_column(group, name, unit, values);
}

void write_errors(h5::Id group, const std::string& name, const Errors& errors) {
  h5::set_attribute(group, "rms_" + name, errors.rms);
  h5::set_attribute(group, "row_rms_" + name, errors.row_rms);
  h5::set_attribute(group, "worst_" + name, errors.worst);
}

void write_replay(h5::Id group, const Replay& replay) {
  const Discharge& discharge = *replay.discharge;
  h5::set_attribute(group, "file", file_label(discharge));
  h5::set_attribute(group, "number", static_cast<std::int64_t>(discharge.number));
  h5::set_attribute(group, "held_out", std::int64_t{discharge.is_held_out ? 1 : 0});
  h5::set_attribute(group, "ambient_temp_c", discharge.ambient_c);
  h5::set_attribute(group, "start_percent", replay.start_percent);
  write_errors(group, "voltage_v", replay.voltage_v);
  write_errors(group, "temp_k", replay.temp_k);
  write_column(group, "time_s", "s", discharge.samples, &Sample::time_s);
  write_column(group, "current_a", "A", discharge.samples, &Sample::current_a);
  write_column(group, "drawn_ah", "Ah", discharge.samples, &Sample::drawn_ah);
  write_column(group, "measured_voltage_v", "V", discharge.samples, &Sample::voltage_v);
  write_column(group, "measured_temp_c", "degC", discharge.samples, &Sample::temp_c);
  write_column(group, "model_voltage_v", "V", replay.model, &Response::voltage_v);
  write_column(group, "model_temp_c", "degC", replay.model, &Response::temp_c);
}

void write_replay(h5::Id group, const TripReplay& replay) {
  const Trip& trip = *replay.trip;
  h5::set_attribute(group, "file", one_line(trip.file));
  h5::set_attribute(group, "held_out", std::int64_t{trip.is_held_out ? 1 : 0});
  h5::set_attribute(group, "distance_m", replay.distance_m);
  h5::set_attribute(group, "measured_energy_j", replay.measured_energy_j);
  h5::set_attribute(group, "energy_error_percent", replay.energy_error_percent);
  h5::set_attribute(group, "rms_power_error_w", replay.rms_power_error_w);
  write_column(group, "time_s", "s", trip.cycle.time_s);
  write_column(group, "speed_mps", "m/s", trip.cycle.speed);
  write_column(group, "measured_power_w", "W", trip.cycle.measured_power_w);
  write_column(group, "model_energy_j", "J", replay.energy_j);
}

void write_estimate(h5::Id estimates, const Estimate& estimate, const std::string& verdict) {
  const h5::Handle group = h5::create_group(estimates, estimate.key);
  h5::set_attribute(group, "value", estimate.value);
  h5::set_attribute(group, "prior", estimate.prior);
  h5::set_attribute(group, "error_factor", estimate.error_factor);
  h5::set_attribute(group, "verdict", verdict);
}

}  // namespace

void write_fit_log(const std::filesystem::path& target, std::string_view name,
                   const std::string& fragment, const CellFit& fit,
                   std::span<const Replay> replays) {
  ResultFile file(target, "fit", name, Source{fragment});
  file.writing([&] {
    const h5::Handle discharges = h5::create_group(file.root(), "discharges");
    for (std::size_t index = 0; index < replays.size(); ++index) {
      write_replay(h5::create_group(discharges, std::to_string(index)), replays[index]);
    }
    const h5::Handle estimates = h5::create_group(file.root(), "estimates");
    for (const Estimate& estimate : fit.estimates) {
      write_estimate(estimates, estimate, verdict(estimate));
    }
  });
  file.commit(RunStatus::Complete, 0, "");
}

void write_fit_log(const std::filesystem::path& target, std::string_view name,
                   const std::string& fragment, const VehicleFit& fit,
                   std::span<const TripReplay> replays) {
  ResultFile file(target, "fit", name, Source{fragment});
  file.writing([&] {
    const h5::Handle trips = h5::create_group(file.root(), "trips");
    for (std::size_t index = 0; index < replays.size(); ++index) {
      write_replay(h5::create_group(trips, std::to_string(index)), replays[index]);
    }
    const h5::Handle estimates = h5::create_group(file.root(), "estimates");
    for (const VehicleValue& value : fit.values) {
      write_estimate(estimates, value.estimate, verdict(value));
    }
  });
  file.commit(RunStatus::Complete, 0, "");
}

}  // namespace simrun::fit
