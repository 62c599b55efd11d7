#include "engine/store/stored_cell.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <cstring>

#include "engine/core/error.hpp"
#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"

namespace simrun {
namespace {

using Kind = Type::Kind;

constexpr std::size_t max_cells = 65'536;

template <class Value>
Value load(const std::byte* place, std::size_t bytes = sizeof(Value)) {
  Value value = 0;
  std::memcpy(&value, place, bytes);
  return value;
}

void expect(bool is_sound) {
  if (!is_sound) throw SystemError("it has a type that simrun does not write");
}

std::string member_name(h5::Id type, unsigned index) {
  char* const name = H5Tget_member_name(type, index);
  expect(name != nullptr);
  std::string copy = name;
  H5free_memory(name);
  return copy;
}

Kind integer_kind(h5::Id type) {
  const std::size_t size = H5Tget_size(type);
  expect(std::has_single_bit(size) && size <= 8 && H5Tget_order(type) == H5T_ORDER_LE);
  return H5Tget_sign(type) == H5T_SGN_NONE ? Kind::Unsigned : Kind::Signed;
}

std::map<std::uint64_t, std::string> enum_names_of(h5::Id type) {
  integer_kind(type);
  std::map<std::uint64_t, std::string> names;
  for (unsigned index = 0; index < h5::checked(H5Tget_nmembers(type)); ++index) {
    std::uint64_t value = 0;
    h5::checked(H5Tget_member_value(type, index, &value));
    names[value] = member_name(type, index);
  }
  if (names == decltype(names){{0, "FALSE"}, {1, "TRUE"}}) return {{0, "false"}, {1, "true"}};
  return names;
}

StoredCell single_cell(h5::Id type, const std::string& path, std::size_t offset) {
  StoredCell cell{path, Kind::Text, offset, H5Tget_size(type)};
  switch (H5Tget_class(type)) {
    case H5T_INTEGER:
      cell.kind = integer_kind(type);
      break;
    case H5T_FLOAT:
      expect(H5Tequal(type, H5T_IEEE_F64LE) > 0 || H5Tequal(type, H5T_IEEE_F32LE) > 0);
      cell.kind = Kind::Float;
      break;
    case H5T_ENUM:
      cell.kind = Kind::Enum;
      cell.names = enum_names_of(type);
      break;
    default:
      expect(H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0);
  }
  return cell;
}

void flatten(h5::Id type, const std::string& path, std::size_t offset, std::size_t depth,
             std::vector<StoredCell>& cells) {
  expect(depth <= max_nesting && cells.size() < max_cells);
  if (H5Tget_class(type) == H5T_COMPOUND) {
    for (unsigned index = 0; index < h5::checked(H5Tget_nmembers(type)); ++index) {
      flatten(h5::Handle(H5Tget_member_type(type, index)),
              member_path(path, member_name(type, index)),
              offset + H5Tget_member_offset(type, index), depth + 1, cells);
    }
  } else if (H5Tget_class(type) == H5T_ARRAY) {
    hsize_t length = 0;
    expect(H5Tget_array_ndims(type) == 1 && H5Tget_array_dims2(type, &length) == 1);
    expect(length <= max_cells);
    const h5::Handle element(H5Tget_super(type));
    for (std::size_t index = 0; index < length; ++index) {
      flatten(element, element_path(path, index), offset + index * H5Tget_size(element), depth + 1,
              cells);
    }
  } else {
    cells.push_back(single_cell(type, path, offset));
  }
}

}  // namespace

std::int64_t StoredCell::integer(const std::byte* row) const {
  const std::size_t spare_bits = kind == Kind::Signed ? 64 - 8 * size : 0;
  return load<std::int64_t>(row + offset, size) << spare_bits >> spare_bits;
}

double StoredCell::number(const std::byte* row) const {
  if (kind == Kind::Signed) return static_cast<double>(integer(row));
  if (kind != Kind::Float) return static_cast<double>(load<std::uint64_t>(row + offset, size));
  return size == sizeof(float) ? load<float>(row + offset) : load<double>(row + offset);
}

std::string StoredCell::text(const std::byte* row) const {
  if (kind == Kind::Text) {
    const std::string_view padded(reinterpret_cast<const char*>(row + offset), size);
    return std::string(padded.substr(0, padded.find('\0')));
  }
  if (kind == Kind::Float) {
    if (!is_set(number(row))) return "nan";
    return size == sizeof(float) ? fmt::to_string(load<float>(row + offset))
                                 : fmt::to_string(number(row));
  }
  if (kind == Kind::Signed) return fmt::to_string(integer(row));
  const auto value = load<std::uint64_t>(row + offset, size);
  const auto name = names.find(value);
  return name != names.end() ? name->second : fmt::to_string(value);
}

std::vector<StoredCell> cells_of(h5::Id type) {
  std::vector<StoredCell> cells;
  flatten(type, "", 0, 0, cells);
  const std::size_t row_bytes = H5Tget_size(type);
  expect(!cells.empty());
  for (const StoredCell& cell : cells) {
    expect(cell.offset <= row_bytes && cell.size <= row_bytes - cell.offset);
  }
  return cells;
}

}  // namespace simrun
