#include "models/sensors/gps.hpp"

#include "models/sensors/noise.hpp"
#include "models/sensors/rover_reports.hpp"
#include "models/world/local_frame.hpp"

namespace simrun {

void Gps::await_report(Port& port) {
  port.wake_at(Cadence{port.params<GpsParams>().rate_hz}.next_after(port.tick()));
}

void Gps::wake(Port& port) {
  port.publish(reading(port));
  await_report(port);
}

SensorBoardGPSInfo Gps::reading(const Port& port) {
  constexpr int fewest_satellites = 4;
  const auto& params = port.params<GpsParams>();
  if (params.satellites < fewest_satellites) return {.satellites = params.satellites};

  const Signals<double>& now = port.now();
  ReadingNoise noise(params.seed, name, port.tick());
  const double east_m = noise.added_to(now.x_m, params.position_noise_m);
  const double north_m = noise.added_to(now.y_m, params.position_noise_m);
  const LocalFrame frame(port.vehicle.origin().value_or(GeoPoint{}));
  const GeoPoint place = frame.ground_at(east_m, north_m);
  const double compass_deg = 90 - now.heading_rad * 180 / math::pi;
  return {place.latitude,
          place.longitude,
          static_cast<float>(noise.added_to(place.altitude, params.altitude_noise_m)),
          static_cast<float>(std::abs(noise.added_to(now.speed_mps, params.speed_noise_mps))),
          degrees_of_turns(noise.added_to(compass_deg, params.heading_noise_deg) / 360),
          static_cast<float>(params.hdop),
          static_cast<float>(params.vdop),
          params.satellites,
          FixQuality::Gps};
}

}  // namespace simrun
