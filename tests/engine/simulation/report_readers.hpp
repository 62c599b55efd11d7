// Users' models that each receive one of the sensors' reports. Every bit of a report, and its tick,
// shows in the summary, so two runs with equal summaries have delivered the same reports.
#pragma once

#include "engine/fields/value.hpp"
#include "models/messages/health.hpp"
#include "models/messages/rover.hpp"
#include "models/order.hpp"

namespace simrun::test {

using SensorReports = List<WheelState, DrivingBoardDiagnostics, BasestationRoverLocalization,
                           SensorBoardIMUInfo, SensorBoardGPSInfo>;
inline constexpr int sensor_report_count = 5;

/// Folds a report into a whole number that a double holds. It is 0 only before the first report.
template <class Report>
double folded_in(double before, Tick tick, const Report& report) {
  static const std::vector<std::byte> mask = field_mask(type_of<Report>);
  const auto* bytes = reinterpret_cast<const std::byte*>(&report);
  auto hash = static_cast<std::uint64_t>(before) + static_cast<std::uint64_t>(tick);
  for (std::size_t at = 0; at < sizeof report; ++at) {
    hash = (hash ^ std::to_integer<std::uint64_t>(bytes[at] & mask[at])) * 0x100000001b3U;
  }
  return static_cast<double>((hash >> 12U) + 1);
}

struct ReaderParams {
  std::uint32_t chosen = 0;

  static constexpr TableInfo info{"readers", "Which reports are read."};
  static constexpr auto fields() {
    using Self = ReaderParams;
    return std::array{SIMRUN_FIELD(chosen, "", "A bit for each of SensorReports, from the lowest")};
  }
};

/// The key of its summary has the report's name.
template <class Report, unsigned Bit>
struct ReportReader : Model<ReportReader<Report, Bit>> {
  static constexpr std::string_view name = Report::info.name;
  using Tables = std::conditional_t<Bit == 0, List<ReaderParams>, List<>>;
  using Receives = List<Report>;

  struct Summary {
    double reports = 0;

    static constexpr auto fields() {
      using Self = Summary;
      Field field = SIMRUN_FIELD(reports, "", "All that were received, folded into one number");
      field.name = Report::info.name;
      return std::array{field};
    }
  };

  static bool used(const Scenario& scenario) {
    return (scenario.params<ReaderParams>().chosen >> Bit & 1U) != 0;
  }
  void on(const Report& report, auto& port) {
    seen.reports = folded_in(seen.reports, port.tick(), report);
  }
  [[nodiscard]] Summary summary(const auto& /*port*/) const { return seen; }

  Summary seen;
};

/// The built-in models, and after them a reader for each report.
inline const Simulator& simulator_with_readers() {
  static const auto models = []<class... Reports>(List<Reports...>) {
    Assembly<Vehicle> all = vehicle_simulator();
    [&]<unsigned... Bits>(std::integer_sequence<unsigned, Bits...>) {
      (all.add<ReportReader<Reports, Bits>>(), ...);
    }
    (std::make_integer_sequence<unsigned, sensor_report_count>{});
    return all;
  }(SensorReports{});
  return models;
}

/// The table that switches on the readers whose bits are set.
inline std::string readers_table(int chosen) {
  return fmt::format("\n[readers]\nchosen = {}\n", chosen);
}

}  // namespace simrun::test
