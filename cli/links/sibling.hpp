// ZeroMQ and protobuf live in a second executable, so that batch runs never load them.
#pragma once

#include <string_view>

namespace simrun {

/// Replaces this process with `<program>-serve`, with the same arguments. Throws InputError, which
/// names the link that was asked for, if there is no such program.
[[noreturn]] void hand_over_to_sibling(std::string_view link);

}  // namespace simrun
