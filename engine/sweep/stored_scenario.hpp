// The /scenario of a sweep's file, from which all its cases can be made again.
#pragma once

#include "engine/scenario/compile.hpp"

namespace simrun {

/// Returns the sample's resolved scenario with the `sweep` table, as TOML. It leaves out the keys
/// that a model derived for any variant, such as the duration or the starting point: when the text
/// is read again, they would count as given for all cases. `written` is one case as the user's
/// files have it.
std::string stored_scenario(const Scenario& sample, std::span<const Program> variants,
                            const Node& written, const Node& sweep);

}  // namespace simrun
