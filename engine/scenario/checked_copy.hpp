// Copies a struct that a program has filled, and checks it as strictly as a scenario's text.
#pragma once

#include "engine/fields/message.hpp"

namespace simrun {

/// Gives `to` the value that writing `from` as TOML and reading it again would give: padding and
/// unused elements are left behind. Throws KeyError for a field that a scenario could not hold.
void checked_copy(const Type& type, const std::byte* from, std::byte* to);

}  // namespace simrun
