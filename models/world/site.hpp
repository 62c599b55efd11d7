// Where on Earth the plane lies. Models read `port.vehicle.origin()`, from their `start` on.
#pragma once

#include "models/physics/vehicle.hpp"

namespace simrun {

struct SiteParams : GeoPoint {
  static constexpr TableInfo info{
      "site",
      "The place of x = 0, y = 0, with x east and y north. By default it is the first station or "
      "the first point of a geographic route.",
      true};
};

struct Site : Model<Site> {
  static constexpr std::string_view name = "site";
  using Tables = List<SiteParams>;
  using Writes = List<SiteOrigin>;

  static bool used(const Scenario& scenario) { return scenario.gives<SiteParams>(); }

  static void configure(Port& port) { port.edit(port.vehicle.site) = {port.params<SiteParams>()}; }
};

}  // namespace simrun
