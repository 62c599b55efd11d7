// The conditions at the vehicle: those of the newest region that contains it, else the defaults.
#pragma once

#include "models/physics/vehicle.hpp"
#include "models/world/region_map.hpp"

namespace simrun {

struct EnvironmentParams {
  double ambient_temp_c = 20;
  double incline_percent = 0;
  double surface_friction = 1;

  static constexpr TableInfo info{"environment", "Conditions outside all regions."};
  static constexpr auto fields() {
    using Self = EnvironmentParams;
    return std::array{
        SIMRUN_FIELD(ambient_temp_c, "degC", "Air temperature").at_least(absolute_zero_c),
        SIMRUN_FIELD(incline_percent, "%", "Rise over run; positive uphill"),
        SIMRUN_FIELD(surface_friction, "", "Coefficient of friction").at_least(0)};
  }
};

class Environment : public Model<Environment> {
 public:
  static constexpr std::string_view name = "environment";
  using Tables = List<EnvironmentParams>;
  using Receives = List<EnvironmentData, Ambient, InternalEnvRequest>;
  using Publishes = List<EnvironmentAck, EnvironmentRequest, InternalEnvData>;
  using Writes = List<plant::Air<double>, Surroundings>;

  void configure(Port& port) const;
  void wake(Port& port);
  void on(const EnvironmentData& region, Port& port);
  void on(const Ambient& ambient, Port& port);
  static void on(const InternalEnvRequest& request, Port& port);

  auto saved_members() { return std::tie(map_, here_, sent_ambient_c_); }

 private:
  void follow(std::optional<std::size_t> region_before, Port& port);

  RegionMap map_;
  RegionMap::Finding here_;
  double sent_ambient_c_ = unset;
};

}  // namespace simrun
