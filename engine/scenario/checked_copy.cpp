#include "engine/scenario/checked_copy.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstring>

#include "engine/fields/value.hpp"
#include "engine/input/text.hpp"

namespace simrun {
namespace {

void copy_fields(const Type& type, const std::byte* from, std::byte* to);

void copy_scalar(const Field& field, const Type& type, const std::byte* from, std::byte* to) {
  const double value = load_scalar(type, from);
  if (fits(type, field.range, value)) {
    std::memcpy(to, from, type.size);
    return;
  }
  // A default need not be in range: NaN, for one, stands for a field that is left out.
  const double by_default = load_scalar(type, to);
  const bool is_default = value == by_default || (!is_set(value) && !is_set(by_default));
  if (is_default && !field.is_required) return;
  const std::string wanted =
      std::isfinite(value) ? describe(limits(type, field.range)) : "a finite number";
  throw KeyError("", fmt::format("must be {}, not {}", wanted, value));
}

void copy_value(const Field& field, const Type& type, const std::byte* from, std::byte* to) {
  if (is_scalar(type)) return copy_scalar(field, type, from, to);
  if (type.kind == Type::Kind::Struct) return copy_fields(type, from, to);
  const std::string_view text = load_text(type, from);
  if (!is_utf8(text)) throw KeyError("", "is not UTF-8");
  if (text.empty() && !field.is_required) return;
  std::memset(to, 0, type.size);
  std::memcpy(to, text.data(), text.size());
}

void copy_array(const Type& owner, const Field& field, const std::byte* from, std::byte* to) {
  const Type& element = *field.type->element;
  const std::size_t length = used_length(owner, field, from);
  if (length > field.type->length()) {
    throw KeyError("", fmt::format("holds at most {} entries, but {} is {}", field.type->length(),
                                   field.count, length));
  }
  if (length > 0) field.type->construct(to + field.offset);
  for (std::size_t at = field.offset; at < field.offset + length * element.size;
       at += element.size) {
    copy_value(field, element, from + at, to + at);
  }
}

void copy_fields(const Type& type, const std::byte* from, std::byte* to) {
  for (const Field& field : type.fields) {
    try {
      if (field.type->kind == Type::Kind::Array) {
        copy_array(type, field, from, to);
      } else if (field.name != "reserved") {  // Recordings leave such a field out.
        copy_value(field, *field.type, from + field.offset, to + field.offset);
      }
    } catch (const KeyError& error) {
      throw KeyError(fmt::format("{}{}{}", field.name, error.key.empty() ? "" : ".", error.key),
                     error.what());
    }
  }
}

}  // namespace

void checked_copy(const Type& type, const std::byte* from, std::byte* to) {
  type.construct(to);
  copy_fields(type, from, to);
}

}  // namespace simrun
