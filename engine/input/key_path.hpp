// Keys such as `event[0].steps[2].speed_rpm`, as `--set` and sweeps write them.
#pragma once

#include <string>
#include <string_view>

#include "engine/input/node.hpp"

namespace simrun {

/// Puts `value` at `path`, making tables on the way. Throws InputError at the value's origin.
void assign(Node& root, std::string_view path, Node value);

/// The node at `path` or, if that is absent, the last one on the way to it.
const Node& nearest_node(const Node& root, std::string_view path);

std::string member_path(std::string_view path, std::string_view name);
std::string element_path(std::string_view path, std::size_t index);

/// `duration_s` for `duration_us` or `duration_ms`; any other name unchanged.
std::string name_in_seconds(std::string_view name);

}  // namespace simrun
