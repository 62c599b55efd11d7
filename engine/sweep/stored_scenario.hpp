// The /scenario of a sweep's file, from which all its cases can be made again.
#pragma once

#include "engine/scenario/compile.hpp"

namespace simrun {

/// The sample's resolved scenario with the `sweep` table, less what a model derived for any
/// variant, such as its length or its start: that would count as given for all when the text is
/// read again. `written` is one case as the user's files have it.
std::string stored_scenario(const Scenario& sample, std::span<const Program> variants,
                            const Node& written, const Node& sweep);

}  // namespace simrun
