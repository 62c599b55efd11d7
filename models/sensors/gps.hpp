// A satellite receiver. It reports the vehicle's place on Earth, from the origin in [site].
#pragma once

#include "models/messages/rover.hpp"
#include "models/physics/vehicle.hpp"

namespace simrun {

struct GpsParams {
  double rate_hz = 1;
  double position_noise_m = 0;
  double altitude_noise_m = 0;
  double speed_noise_mps = 0;
  double heading_noise_deg = 0;
  std::uint32_t seed = 0;
  std::int32_t satellites = 10;
  double hdop = 1;
  double vdop = 1.5;

  static constexpr TableInfo info{
      .name = "gps", .meaning = "A satellite receiver.", .is_optional = true, .only_reports = true};
  static constexpr auto fields() {
    using Self = GpsParams;
    return std::array{
        SIMRUN_FIELD(rate_hz, "Hz", "Of SensorBoardGPSInfo; 0 for none").between(0, ticks_per_s),
        SIMRUN_FIELD(position_noise_m, "m", "Standard deviation, east and north").between(0, 1e3),
        SIMRUN_FIELD(altitude_noise_m, "m", "Standard deviation").between(0, 1e3),
        SIMRUN_FIELD(speed_noise_mps, "m/s", "Standard deviation").between(0, 1e3),
        SIMRUN_FIELD(heading_noise_deg, "deg", "Standard deviation").between(0, 360),
        SIMRUN_FIELD(seed, "", "Chooses the noise"),
        SIMRUN_FIELD(satellites, "", "In view; fewer than four give no fix").between(0, 255),
        SIMRUN_FIELD(hdop, "", "Reported as it is; it does not scale the noise").positive(100),
        SIMRUN_FIELD(vdop, "", "Reported as it is; it does not scale the noise").positive(100)};
  }
};

struct Gps : Model<Gps> {
  static constexpr std::string_view name = "gps";
  using Tables = List<GpsParams>;
  using Publishes = List<SensorBoardGPSInfo>;
  static constexpr bool only_publishes = true;

  static bool used(const Scenario& scenario) { return scenario.gives<GpsParams>(); }
  static void start(Port& port) { await_report(port); }
  static void react_to_change(Port& port) { await_report(port); }
  static void wake(Port& port);

 private:
  static void await_report(Port& port);
  static SensorBoardGPSInfo reading(const Port& port);
};

}  // namespace simrun
