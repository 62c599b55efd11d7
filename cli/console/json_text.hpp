// Writes the little JSON that commands print, without a library that is slow to compile.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace simrun::json_text {

/// Each member is a name, and a value that is JSON already.
using Members = std::vector<std::pair<std::string_view, std::string>>;

/// JSON has no NaN or infinity, so these become null.
std::string number(double value);
std::string count(std::size_t value);
std::string boolean(bool value);
/// Precondition: `words` is UTF-8.
std::string text(std::string_view words);
std::string array(std::span<const std::string> items);
std::string object(const Members& members);

}  // namespace simrun::json_text
