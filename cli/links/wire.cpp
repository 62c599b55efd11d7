#include "cli/links/wire.hpp"

#include <cmath>
#include <functional>

#include "engine/fields/value.hpp"

namespace simrun {
namespace {

using Kind = Type::Kind;

bool is_readable(const Type& type, const std::byte* place) {
  if (is_scalar(type)) return fits(type, {}, load_scalar(type, place));
  return std::all_of(type.fields.begin(), type.fields.end(), [&](const Field& field) {
    if (field.type->kind != Kind::Array) return is_readable(*field.type, place + field.offset);
    const Type& element = *field.type->element;
    const std::size_t length = used_length(type, field, place);
    bool all_are = length <= field.type->length();
    for (std::size_t i = 0; all_are && i < length; ++i) {
      all_are = is_readable(element, place + field.offset + i * element.size);
    }
    return all_are;
  });
}

}  // namespace

bool is_well_formed(const Type& type, std::span<const std::byte> payload) {
  return payload.size() == type.size && is_readable(type, payload.data());
}

std::vector<std::byte> to_datagram(std::uint16_t id, const Type& type, const std::byte* payload) {
  std::vector<std::byte> datagram = field_mask(type);
  std::transform(datagram.begin(), datagram.end(), payload, datagram.begin(), std::bit_and{});
  const auto id_bytes = std::as_bytes(std::span(&id, 1));
  datagram.insert(datagram.begin(), id_bytes.begin(), id_bytes.end());
  return datagram;
}

}  // namespace simrun
