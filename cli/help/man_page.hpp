// The manual page, simrun(1).
#pragma once

#include "cli/help/usage.hpp"

namespace simrun {

/// Returns the page as roff text, for the `man` macros.
std::string man_page(const ProgramUsage& program);

}  // namespace simrun
