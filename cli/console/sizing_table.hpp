// What a sweep with `smallest` or `largest` prints: its pass rates, and the answer.
#pragma once

#include "engine/sweep/sizing.hpp"

namespace simrun {

void print_sizing(const Sizing& sizing);

}  // namespace simrun
