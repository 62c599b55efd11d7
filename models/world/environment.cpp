#include "models/world/environment.hpp"

namespace simrun {

void Environment::configure(Port& port) const {
  const auto& defaults = port.params<EnvironmentParams>();
  Surroundings& around = port.edit(port.vehicle.surroundings);
  around.is_in_region = here_.region.has_value();
  around.conditions = here_.region ? map_[*here_.region] : EnvironmentData{};
  // The plant gets a default in full precision; only the payload narrows it.
  const auto resolve = [](float& value, double fallback) {
    const double resolved = is_set(value) ? value : fallback;
    value = static_cast<float>(resolved);
    return resolved;
  };
  double ambient_c = defaults.ambient_temp_c;
  if (const auto* first = port.scenario().attachment<FirstAmbient>()) ambient_c = first->temp_c;
  if (is_set(sent_ambient_c_)) ambient_c = sent_ambient_c_;
  port.edit(port.constants().air).temp_c =
      resolve(around.conditions.ambient_temp_c, ambient_c) + 0.0;
  around.incline_percent = resolve(around.conditions.incline_percent, defaults.incline_percent);
  around.surface_friction = resolve(around.conditions.surface_friction, defaults.surface_friction);
}

void Environment::wake(Port& port) {
  follow(std::exchange(here_, map_.find({port.now().x_m, port.now().y_m})).region, port);
}

void Environment::on(const EnvironmentData& region, Port& port) {
  const std::optional<std::size_t> before = here_.region;
  map_.add(region, {port.now().x_m, port.now().y_m}, here_);
  port.publish(EnvironmentAck{region.region_id});
  follow(before, port);
}

void Environment::on(const Ambient& ambient, Port& port) {
  sent_ambient_c_ = ambient.temp_c;
  configure(port);
  port.publish(InternalEnvData{&port.vehicle.surroundings.conditions});
}

void Environment::on(const InternalEnvRequest& request, Port& port) {
  if (!port.vehicle.surroundings.is_in_region)
    port.publish(EnvironmentRequest{{request.x, request.y}});
  port.publish(InternalEnvData{&port.vehicle.surroundings.conditions});
}

void Environment::follow(std::optional<std::size_t> region_before, Port& port) {
  port.wake_outside(port.now().x_m, here_.clear.low[0], here_.clear.high[0]);
  port.wake_outside(port.now().y_m, here_.clear.low[1], here_.clear.high[1]);
  if (here_.region == region_before) return;
  configure(port);
  port.publish(InternalEnvData{&port.vehicle.surroundings.conditions});
}

}  // namespace simrun
