#include "cli/links/link.hpp"

#include "cli/links/vehicle_bus.hpp"

namespace simrun {
namespace {

std::vector<LinkKind>& registry() {
  static std::vector<LinkKind> kinds{{"udp", {}, open_vehicle_bus}};
  return kinds;
}

}  // namespace

const std::vector<LinkKind>& link_kinds() { return registry(); }

LinkRegistration::LinkRegistration(LinkKind kind) { registry().push_back(std::move(kind)); }

}  // namespace simrun
