// Makes users' text safe to show.
#pragma once

#include <string>
#include <string_view>

namespace simrun {

/// Returns `text` with control characters written as \xNN, so that it cannot drive a terminal.
std::string printable(std::string_view text);

/// Like `printable`, but also escapes bytes that are not UTF-8 and characters that XML forbids.
std::string as_plain_text(std::string_view bytes);

}  // namespace simrun
