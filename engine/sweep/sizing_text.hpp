// The answer of a sizing sweep in words, which the terminal, the file and Python all share.
#pragma once

#include "engine/sweep/sizing.hpp"

namespace simrun {

/// Returns a share as a percentage, with enough decimals that one case in a million does not read
/// as none.
std::string percent_text(double share);

/// Returns how many random samples must all pass to show, with 95 % confidence, that at least
/// `percent` of all cases do. Precondition: `percent` is above 0 and below 100.
std::size_t samples_to_show(double percent);

/// Fills in `sentence`, `notes` and `has_too_few_samples` from the rest.
void put_into_words(Sizing& sizing);

}  // namespace simrun
