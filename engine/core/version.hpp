#pragma once

#include <string_view>

namespace simrun {

/// The release, as "major.minor.patch".
std::string_view version();

}  // namespace simrun
