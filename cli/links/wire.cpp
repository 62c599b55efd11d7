#include "cli/links/wire.hpp"

#include <cmath>
#include <functional>

#include "engine/fields/value.hpp"
#include "engine/scenario/field_writer.hpp"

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

Node to_event(const MessageSpec& message, const Envelope& envelope) {
  const Type& type = *message.type;
  Node event = to_node(type, envelope.payloads);
  event.take("reserved");
  for (const Field& field : type.fields) {
    for (std::size_t page = 1; field.is_paged && page < envelope.pages; ++page) {
      Node more = *to_node(type, envelope.payloads + page * type.size).take(field.name);
      std::vector<Node>& items = event.find(field.name)->items;
      std::move(more.items.begin(), more.items.end(), std::back_inserter(items));
    }
  }
  event.items.insert(event.items.begin(), Node::of_text(message.info.name))->key = "send";
  return event;
}

std::vector<std::byte> to_datagram(std::uint16_t id, const Type& type, const std::byte* payload) {
  std::vector<std::byte> datagram = field_mask(type);
  std::transform(datagram.begin(), datagram.end(), payload, datagram.begin(), std::bit_and{});
  const auto id_bytes = std::as_bytes(std::span(&id, 1));
  datagram.insert(datagram.begin(), id_bytes.begin(), id_bytes.end());
  return datagram;
}

}  // namespace simrun
