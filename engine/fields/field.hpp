// Field lists. A message, parameter table or signal set is a plain struct that lists its fields
// once; TOML reading, validation, HDF5 types, codecs and the reference pages all derive from that.
//
//   struct FanParams {
//     double power_w = 5;
//
//     static constexpr auto fields() {
//       using Self = FanParams;
//       return std::array{SIMRUN_FIELD(power_w, "W", "Drawn while the fan runs").at_least(0)};
//     }
//   };
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

#include "engine/core/math.hpp"
#include "engine/core/names.hpp"

/// Describes the member `name` of `Self`.
#define SIMRUN_FIELD(name, unit, meaning)                                          \
  (::simrun::Field{#name, unit, meaning, &::simrun::type_of<decltype(Self::name)>, \
                   offsetof(Self, name)})

namespace simrun {

/// UTF-8 text in a fixed space, padded with zeros.
template <std::size_t Bytes>
struct Text {
  std::array<char, Bytes> bytes{};

  Text() = default;
  /// Cuts longer text between two characters.
  Text(std::string_view text) { utf8_prefix(text, Bytes).copy(bytes.data(), Bytes); }
  Text(const char* text) : Text(std::string_view(text)) {}

  [[nodiscard]] std::string_view view() const {
    const std::string_view all(bytes.data(), Bytes);
    return all.substr(0, all.find('\0'));
  }
  [[nodiscard]] bool empty() const { return bytes[0] == '\0'; }
  bool operator==(const Text&) const = default;
};

struct Field;

/// What the code that is not a template needs to know of a C++ type.
struct Type {
  enum class Kind : std::uint8_t { Bool, Signed, Unsigned, Float, Enum, Text, Array, Struct };

  Kind kind;
  std::size_t size;
  void (*construct)(std::byte* place);      ///< Writes the default value.
  std::span<const std::string_view> names;  ///< The names of an enum's values, from 0.
  const Type* element = nullptr;            ///< The type of an array's elements.
  std::span<const Field> fields;            ///< The fields of a struct.

  [[nodiscard]] constexpr std::size_t length() const { return size / element->size; }
};

struct Range {
  double low = -infinity;
  double high = infinity;
  bool excludes_low = false;
};

struct Field {
  std::string_view name;
  std::string_view unit;
  std::string_view meaning;
  const Type* type;
  std::size_t offset;
  Range range;                 ///< The limits of a number, or of each number in an array.
  std::string_view count;      ///< For an array, this names the field that holds its used length.
  std::string_view alias;      ///< A second name that input may use.
  std::string_view name_key;   ///< For `named_by`, the field of each element that holds its name.
  bool is_short = false;       ///< The field is part of its struct's short form; see `in_short`.
  bool is_paged = false;       ///< A longer list continues in further payloads.
  bool is_required = false;    ///< Input must give this field.
  bool is_structural = false;  ///< The field decides how the rest of the scenario is read.
  bool is_initial = false;     ///< The field matters only at the start, so no event may change it.
  bool is_total = false;       ///< This summary key adds up time, and so marks no moment.

  // Clang needs this function to be defined before those that use it.
  template <class T>
  [[nodiscard]] constexpr Field with(T Field::*member, T value) const {
    Field changed = *this;
    changed.*member = value;
    return changed;
  }

  [[nodiscard]] constexpr Field between(double low, double high) const {
    return with(&Field::range, Range{low, high});
  }
  [[nodiscard]] constexpr Field at_least(double low) const { return between(low, infinity); }
  [[nodiscard]] constexpr Field positive(double high = infinity) const {
    return with(&Field::range, Range{0, high, true});
  }
  [[nodiscard]] constexpr Field counted_by(std::string_view field) const {
    return with(&Field::count, field);
  }
  [[nodiscard]] constexpr Field also_named(std::string_view other) const {
    return with(&Field::alias, other);
  }
  /// Makes a counted array of structs the whole of a table with free names: each key of the table
  /// is one element, and goes into that text field of it.
  [[nodiscard]] constexpr Field named_by(std::string_view field) const {
    return with(&Field::name_key, field).with(&Field::name, std::string_view("NAME"));
  }
  /// Lets input give a struct as just this text field, or as a list of the numbers so marked.
  [[nodiscard]] constexpr Field in_short() const { return with(&Field::is_short, true); }
  [[nodiscard]] constexpr Field paged() const { return with(&Field::is_paged, true); }
  [[nodiscard]] constexpr Field required() const { return with(&Field::is_required, true); }
  [[nodiscard]] constexpr Field total() const { return with(&Field::is_total, true); }
  [[nodiscard]] constexpr Field initial() const { return with(&Field::is_initial, true); }
  [[nodiscard]] constexpr Field structural() const { return with(&Field::is_structural, true); }
};

namespace detail {
template <class T>
constexpr Type describe();
}

/// An enum can be a field if `enum_names(E)` returns a std::array of its values' names.
template <class T>
inline constexpr Type type_of = detail::describe<T>();

namespace detail {

template <class T>
inline constexpr auto fields_of = T::fields();

template <class E>
inline constexpr auto names_of = enum_names(E{});

template <class T>
constexpr Type describe() {
  static_assert(std::is_trivially_copyable_v<T>, "use Text and std::array, not string and vector");
  using Kind = Type::Kind;
  Type type{Kind::Struct, sizeof(T), [](std::byte* place) { new (place) T(); }};
  if constexpr (std::is_same_v<T, bool>) {
    type.kind = Kind::Bool;
  } else if constexpr (std::is_integral_v<T>) {
    type.kind = std::is_signed_v<T> ? Kind::Signed : Kind::Unsigned;
  } else if constexpr (std::is_floating_point_v<T>) {
    type.kind = Kind::Float;
  } else if constexpr (std::is_enum_v<T>) {
    static_assert(sizeof(T) == 1, "enums take one byte");
    type.kind = Kind::Enum;
    type.names = names_of<T>;
  } else if constexpr (std::is_same_v<T, Text<sizeof(T)>>) {
    type.kind = Kind::Text;
  } else if constexpr (requires { typename T::value_type; }) {
    type.kind = Kind::Array;
    type.element = &type_of<typename T::value_type>;
  } else {
    type.fields = fields_of<T>;
  }
  return type;
}

}  // namespace detail

/// Builds the array that an `enum_names` function returns.
template <class... Names>
constexpr std::array<std::string_view, sizeof...(Names)> name_list(Names... names) {
  return {names...};
}

template <class E>
constexpr std::string_view name_of(E value) {
  return detail::names_of<E>[static_cast<std::size_t>(value)];
}

}  // namespace simrun
