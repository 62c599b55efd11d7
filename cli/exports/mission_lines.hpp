// The mission's messages in a run's log, as lines of the fleet protocol's JSON.
#pragma once

#include <functional>

#include "engine/store/stored_log.hpp"

namespace simrun {

/// In the order sent. `only` names one of the two messages, or is empty for both. Throws
/// InputError.
void for_each_mission_line(const StoredLog& run, std::string_view only,
                           const std::function<void(const std::string&)>& take);

}  // namespace simrun
