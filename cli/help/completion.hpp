// Completes a command line. The scripts in scripts/completion/ pass on each shell's question, so
// they know nothing of the commands and cannot go stale.
#pragma once

#include <span>

#include "cli/help/usage.hpp"

namespace simrun {

struct Schema;

/// `words` are those after the program's name, up to and including the one being typed, which may
/// be empty. The first line of the answer is "files" if the shell should offer file names too, and
/// "words" if not. Each further line has a candidate, a tab and a description.
std::string complete(const ProgramUsage& program, const Schema& schema,
                     std::span<const std::string> words);

}  // namespace simrun
