// Fleet software adds keys of its own to a command, which must not stop the mission.
#pragma once

#include "engine/fields/field.hpp"
#include "engine/input/node.hpp"
#include "engine/input/text.hpp"

namespace simrun {

/// Removes the keys that `type` does not have, at any depth, and adds one warning that names them.
/// Throws InputError for one that is near a real name, or that has a meaning in an [[event]]: its
/// author would expect it to have an effect.
void drop_extra_keys(Node& table, const Type& type, Warnings& warnings);

}  // namespace simrun
