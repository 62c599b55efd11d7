// The mission's messages in the fleet protocol's JSON.
#pragma once

#include <string>
#include <vector>

#include "engine/input/node.hpp"
#include "engine/input/text.hpp"
#include "models/messages/mission.hpp"

namespace simrun {

inline constexpr std::size_t max_command_json_bytes = std::size_t{4} << 20U;

/// Returns a command as the keys of an event, whose values are not validated yet. `json` is UTF-8,
/// and `source` names it in errors. Extra keys are left out with one warning, unless they look like
/// a misspelling. Throws InputError.
Node command_keys(std::string_view json, std::string_view source, Warnings& warnings);

/// The payloads of a command, at least one. Throws InputError.
std::vector<MissionCommand> command_from_json(std::string_view json, std::string_view source);

/// Each of these returns one line of JSON, without a line break. The protocol's speed has a sign,
/// which the logged message lacks.
std::string to_json(const MissionStatus& status, bool is_reversing = false);
std::string to_json(const Paged<MissionError>& error);

}  // namespace simrun
