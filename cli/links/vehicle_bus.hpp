// The UDP vehicle bus: each datagram is a 16-bit message id and its payload.
#pragma once

#include "cli/links/link.hpp"

namespace simrun {

/// Messages with ids from here up are users' own, and cross the bus in the direction they declare.
inline constexpr std::uint16_t first_own_id = 2000;

/// Whether the vehicle bus carries that message.
bool is_on_vehicle_bus(const MessageInfo& message);

std::unique_ptr<Link> open_vehicle_bus(const LinkOptions& options, const Schema& schema);

}  // namespace simrun
