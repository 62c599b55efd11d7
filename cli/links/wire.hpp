// Payloads as they lie in memory, which is also how the vehicle bus sends them.
#pragma once

#include <span>
#include <vector>

#include "engine/input/node.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

/// Whether bytes from outside can be read as that type: the size fits, counts and enums are in
/// range, and floats are finite. Padding and unused elements may hold anything.
bool is_well_formed(const Type& type, std::span<const std::byte> payload);

/// The id, then the payload with zeros for padding.
std::vector<std::byte> to_datagram(std::uint16_t id, const Type& type, const std::byte* payload);

}  // namespace simrun
