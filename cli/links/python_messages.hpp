// Writes the Python client's message classes from the field lists.
#pragma once

#include <string>

#include "engine/scenario/schema.hpp"

namespace simrun {

/// A module with a dataclass for each message that the vehicle bus carries, users' own included.
std::string python_messages(const Schema& schema);

}  // namespace simrun
