#include "cli/links/link.hpp"

#include "cli/links/vehicle_bus.hpp"

namespace simrun {

std::vector<LinkKind>& link_kinds() {
  static std::vector<LinkKind> kinds{{"udp", {}, open_vehicle_bus}};
  return kinds;
}

}  // namespace simrun
