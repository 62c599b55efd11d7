// Where on Earth the plane lies. Models read `port.vehicle.frame`, from their `start` on.
#pragma once

#include "models/physics/vehicle.hpp"
#include "models/world/local_frame.hpp"

namespace simrun {

struct SiteParams : GeoPoint {
  static constexpr TableInfo info{
      "site",
      "The place of x = 0, y = 0, with x east and y north. By default it is the first station or "
      "the first point of a geographic route.",
      true};
};

/// A model whose input implies an origin gives `[site]` in its `load`, so it comes before this one.
class Site : public Model<Site> {
 public:
  static constexpr std::string_view name = "site";
  using Tables = List<SiteParams>;

  static bool used(const Scenario& scenario) { return scenario.gives<SiteParams>(); }

  void configure(Port& port) {
    frame_ = LocalFrame(port.params<SiteParams>());
    port.vehicle.frame = &frame_;
  }

 private:
  LocalFrame frame_;
};

}  // namespace simrun
