#include "engine/core/version.hpp"

namespace simrun {

std::string_view version() { return SIMRUN_VERSION; }

}  // namespace simrun
