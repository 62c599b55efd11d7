// TOML text to a tree, and back.
#pragma once

#include <string>
#include <string_view>

#include "engine/input/node.hpp"

namespace simrun {

inline constexpr std::size_t max_nesting = 32;
inline constexpr std::size_t max_events = 1'000'000;
inline constexpr std::size_t max_checks = 10'000;

/// Throws InputError with the line. `text` is UTF-8.
Node parse_toml(std::string_view text, const Origin& origin);

/// Parses one value from a command line. What is not valid TOML is taken as plain text.
Node parse_toml_value(std::string_view text, const Origin& origin);

/// Text that parses back to the same values, bit for bit.
std::string write_toml(const Node& table);
std::string write_toml_value(const Node& value);

}  // namespace simrun
