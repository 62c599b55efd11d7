// A stored row as a flat list of single values, worked out from its HDF5 type alone.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/store/hdf5.hpp"

namespace simrun {

/// Where one value lies in each row, and how to read it.
struct StoredCell {
  std::string path;  ///< `steps[1].speed_rpm`; empty if the row is one plain value
  Type::Kind kind;   ///< never an array or a struct; bools are enums of `false` and `true`
  std::size_t offset;
  std::size_t size;
  std::map<std::uint64_t, std::string> names;  ///< of an enum's values

  [[nodiscard]] bool is_number() const {
    return kind != Type::Kind::Enum && kind != Type::Kind::Text;
  }

  /// Precondition: the cell does not hold text.
  [[nodiscard]] double number(const std::byte* row) const;
  /// Precondition: it is an integer or an enum.
  [[nodiscard]] std::int64_t integer(const std::byte* row) const;

  /// Text, an enum's name, or the shortest digits that read back as the same number.
  [[nodiscard]] std::string text(const std::byte* row) const;
};

/// In the order of the type's fields. Throws SystemError for a type that simrun never writes.
std::vector<StoredCell> cells_of(h5::Id type);

}  // namespace simrun
