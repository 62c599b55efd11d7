// Words for commands that a POSIX shell will read.
#pragma once

#include <string>
#include <string_view>

namespace simrun {

/// `word` as one argument, whatever it holds. Plain words stay bare.
std::string shell_quoted(std::string_view word);

}  // namespace simrun
