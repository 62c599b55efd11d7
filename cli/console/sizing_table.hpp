// What a sweep with `smallest` or `largest` prints: its pass rates, with the answer marked.
#pragma once

#include "engine/sweep/sizing.hpp"

namespace simrun {

void print_sizing(const Sizing& sizing);

}  // namespace simrun
