#include "engine/fields/value.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstring>
#include <limits>

namespace simrun {
namespace {

using Kind = Type::Kind;

// Whole numbers travel as doubles, which are exact up to here.
constexpr double max_exact_integer = 9'007'199'254'740'991;

// Calls `use` with a zero of the C++ type that stores a scalar.
auto with_storage(const Type& type, auto use) {
  if (type.kind == Kind::Float) return type.size == sizeof(float) ? use(0.0F) : use(0.0);
  const bool is_signed = type.kind == Kind::Signed;
  switch (type.size) {
    case 1:
      return is_signed ? use(std::int8_t{}) : use(std::uint8_t{});
    case 2:
      return is_signed ? use(std::int16_t{}) : use(std::uint16_t{});
    case 4:
      return is_signed ? use(std::int32_t{}) : use(std::uint32_t{});
    default:
      return is_signed ? use(std::int64_t{}) : use(std::uint64_t{});
  }
}

Range capacity(const Type& type) {
  if (type.kind == Kind::Bool) return {0, 1};
  if (type.kind == Kind::Enum) return {0, static_cast<double>(type.names.size() - 1)};
  return with_storage(type, []<class T>(T) -> Range {
    const auto low = static_cast<double>(std::numeric_limits<T>::lowest());
    const auto high = static_cast<double>(std::numeric_limits<T>::max());
    if (std::is_floating_point_v<T>) return {low, high};
    return {std::max(low, -max_exact_integer), std::min(high, max_exact_integer)};
  });
}

void mark_fields(const Type& type, std::byte* mask) {
  if (type.kind == Kind::Struct) {
    for (const Field& field : type.fields) mark_fields(*field.type, mask + field.offset);
  } else if (type.kind == Kind::Array) {
    for (std::size_t at = 0; at < type.size; at += type.element->size) {
      mark_fields(*type.element, mask + at);
    }
  } else {
    std::fill_n(mask, type.size, std::byte{0xff});
  }
}

}  // namespace

double load_scalar(const Type& type, const std::byte* place) {
  return with_storage(type, [&](auto stored) {
    std::memcpy(&stored, place, sizeof stored);
    return static_cast<double>(stored);
  });
}

void store_scalar(const Type& type, std::byte* place, double value) {
  with_storage(type, [&]<class T>(T stored) {
    stored = static_cast<T>(value);
    std::memcpy(place, &stored, sizeof stored);
  });
}

std::string_view load_text(const Type& type, const std::byte* place) {
  const std::string_view all(reinterpret_cast<const char*>(place), type.size);
  return all.substr(0, all.find('\0'));
}

Range limits(const Type& type, const Range& range) {
  const Range held = capacity(type);
  return {std::max(range.low, held.low), std::min(range.high, held.high), range.excludes_low};
}

bool fits(const Type& type, const Range& range, double value) {
  const auto [low, high, excludes_low] = limits(type, range);
  if (!(value >= low && value <= high) || (excludes_low && value == low)) return false;
  return type.kind == Kind::Float || value == std::floor(value);
}

std::string describe(const Range& range) {
  const bool has_low = range.low > std::numeric_limits<double>::lowest();
  const bool has_high = range.high < std::numeric_limits<double>::max();
  if (range.excludes_low) {
    return fmt::format("above {:.10g}", range.low) +
           (has_high ? fmt::format(" and at most {:.10g}", range.high) : "");
  }
  if (has_low && has_high) return fmt::format("from {:.10g} to {:.10g}", range.low, range.high);
  if (has_low) return fmt::format("at least {:.10g}", range.low);
  return has_high ? fmt::format("at most {:.10g}", range.high) : "";
}

const Field* find_field(const Type& type, std::string_view name) {
  for (const Field& field : type.fields) {
    if (field.name == name) return &field;
  }
  return nullptr;
}

const Field* named_entries(const Type& type) {
  for (const Field& field : type.fields) {
    if (!field.name_key.empty()) return &field;
  }
  return nullptr;
}

std::vector<const Field*> listed_fields(const Type& type) {
  std::vector<const Field*> marked;
  std::vector<const Field*> alike;
  for (const Field& field : type.fields) {
    if (field.is_short && is_scalar(*field.type)) marked.push_back(&field);
    if (field.type == type.fields[0].type) alike.push_back(&field);
  }
  return marked.empty() && alike.size() == type.fields.size() ? alike : marked;
}

bool is_count(const Type& owner, const Field& field) {
  return std::any_of(owner.fields.begin(), owner.fields.end(),
                     [&](const Field& other) { return other.count == field.name; });
}

std::size_t used_length(const Type& owner, const Field& array, const std::byte* place) {
  const Field* count = find_field(owner, array.count);
  if (count == nullptr) return array.type->length();
  return static_cast<std::size_t>(load_scalar(*count->type, place + count->offset));
}

std::vector<std::byte> field_mask(const Type& type) {
  std::vector<std::byte> mask(type.size);
  mark_fields(type, mask.data());
  return mask;
}

}  // namespace simrun
