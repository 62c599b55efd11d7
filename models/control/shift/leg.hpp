// The way to a stop or to the charger, as a list of nodes on the plane.
#pragma once

#include <optional>
#include <vector>

#include "models/control/shift/shift_params.hpp"
#include "models/world/routes/file_route.hpp"
#include "models/world/site.hpp"

namespace simrun {

/// What a shift's names and files come to, for all cases of its scenario. Places are held by their
/// indices, since a sweep or an event may move them.
struct ShiftPlan {
  struct Way {
    std::size_t place = 0;
    std::vector<std::optional<std::size_t>> via_places;  ///< A plain position has none.
    FileRoute route;                                     ///< It is empty without a file.
  };

  std::vector<Way> to_stops;
  std::optional<Way> to_charger;
  std::optional<GeoPoint> origin;  ///< This is set where the shift stands in for a [site].
};

/// A view, which lasts only for one call of a model.
class Leg {
 public:
  /// `source` is a Scenario or a Port. The way to the charger has no `stop`.
  Leg(const ShiftPlan::Way& way, const ShiftStop* stop, const auto& source)
      : way_(way),
        stop_(stop),
        places_(source.template params<PlacesParams>()),
        site_(source.template params<SiteParams>()) {}

  /// The waypoints or the file's nodes come first, and the last node is the place itself.
  [[nodiscard]] std::size_t size() const {
    return way_.via_places.size() + way_.route.nodes.size() + 1;
  }
  [[nodiscard]] LocalPoint position(std::size_t node) const;
  [[nodiscard]] LocalPoint destination() const { return position(size() - 1); }
  [[nodiscard]] const PlaceName& name() const { return places_.places[way_.place].name; }

  /// The slope and the speed on the way to a node. Each is `unset` unless a file gives it.
  [[nodiscard]] double slope_percent(std::size_t node) const;
  [[nodiscard]] double speed_mps(std::size_t node) const;
  /// How long a file has the vehicle stand at a node.
  [[nodiscard]] double wait_s(std::size_t node) const;

  /// The end of the section that starts at `first`. A section has one speed and no wait within it,
  /// so the autopilot can drive it as one route.
  [[nodiscard]] std::size_t section_end(std::size_t first) const;

  /// The command for the nodes from `first` up to `end`, in as many pages as they need.
  [[nodiscard]] std::vector<AutoDriveCommand> pages(AutoDriveCommand head, std::size_t first,
                                                    std::size_t end) const;

 private:
  [[nodiscard]] LocalPoint position_of_place(std::size_t index) const;

  const ShiftPlan::Way& way_;
  const ShiftStop* stop_;
  const PlacesParams& places_;
  const GeoPoint& site_;
};

double gap_m(const LocalPoint& from, const LocalPoint& to);

}  // namespace simrun
