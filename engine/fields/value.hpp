// Reads, writes and validates a value of which only the Type is known.
#pragma once

#include <string>
#include <vector>

#include "engine/fields/field.hpp"

namespace simrun {

/// Whether the type is a number, bool or enum.
constexpr bool is_scalar(const Type& type) { return type.kind <= Type::Kind::Enum; }

constexpr bool is_integer(const Type& type) {
  return type.kind == Type::Kind::Signed || type.kind == Type::Kind::Unsigned;
}

double load_scalar(const Type& type, const std::byte* place);

/// Precondition: `fits(type, {}, value)`.
void store_scalar(const Type& type, std::byte* place, double value);

std::string_view load_text(const Type& type, const std::byte* place);

/// Returns `range`, narrowed to what the type can hold exactly.
Range limits(const Type& type, const Range& range);

/// Whether `value` is finite, within the limits, and whole if the type needs that.
bool fits(const Type& type, const Range& range, double value);

/// Returns text such as "from 0 to 100" or "above 0", or none if any finite number will do.
std::string describe(const Range& range);

/// The field of a struct with that name, or null.
const Field* find_field(const Type& type, std::string_view name);

/// The array that takes all keys of a table with free names, or null for any other struct.
const Field* named_entries(const Type& type);

/// The fields that a list such as [2, 0] gives, in order: the numbers marked `in_short`, or else
/// all fields if they have one type. Empty if the struct cannot be written as a list.
std::vector<const Field*> listed_fields(const Type& type);

/// Whether `field` only says how much of an array in `owner` is in use.
bool is_count(const Type& owner, const Field& field);

/// How many elements of an array field are in use. `place` is that of the struct.
std::size_t used_length(const Type& owner, const Field& array, const std::byte* place);

/// Returns a mask as large as the type, with all ones in its fields and zeros in its padding.
std::vector<std::byte> field_mask(const Type& type);

}  // namespace simrun
