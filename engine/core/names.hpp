// Matching the names that people type against the names that exist.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace simrun {

/// ASCII letters in lower case; other bytes unchanged.
std::string lower_case(std::string_view text);

bool equal_ignoring_case(std::string_view a, std::string_view b);

/// The candidate fewest edits away from `name`; empty if there is no candidate.
std::string_view nearest_name(std::string_view name, std::span<const std::string_view> candidates);

/// Returns the last part of an error message about an unknown name. It suggests the nearest
/// candidate if that is near. Otherwise it lists all of them, unless they are very many.
std::string suggestion(std::string_view name, std::span<const std::string_view> candidates);

/// Users' text for a message: in quotes, cut to a readable length, control characters escaped.
std::string in_quotes(std::string_view text);

/// The longest start of `text` that fits `max_bytes` without splitting a UTF-8 character.
std::string_view utf8_prefix(std::string_view text, std::size_t max_bytes);

}  // namespace simrun
