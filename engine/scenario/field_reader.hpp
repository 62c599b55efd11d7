// Fills structs from a document, by their field lists.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "engine/scenario/slot.hpp"

namespace simrun {

/// Maps the marker of each node that a sweep varies to the place where its value is stored.
/// Structural values have no entry.
using Slots = std::map<int, Slot>;

/// All functions throw InputError with file, line and key.
class FieldReader {
 public:
  using Names = std::span<const std::string_view>;

  /// Offsets count from `start`, which `area` and `index` name for the slots.
  FieldReader(std::byte* start, Slot::Area area, std::size_t index, Slots& slots)
      : start_(start), slot_{area, index}, slots_(slots) {}

  /// Reads a table over the struct at `offset`. `others` are keys that the caller reads.
  void read_struct(const Node& table, const Type& type, std::size_t offset, const std::string& path,
                   Names others = {});

  /// Reads a message in the same way, into as many payloads as `page_count` gives.
  void read_message(const Node& table, const Type& type, std::size_t offset,
                    const std::string& path, Names others);

  static std::size_t page_count(const Node& table, const Type& type);

 private:
  void read_value(const Node& value, const ScalarFormat& format, std::size_t offset,
                  const std::string& path);
  void read_list(const Node& list, const Type& owner, const Field& field, std::size_t offset,
                 const std::string& path, std::size_t first = 0);
  void read_named_entries(const Node& table, const Type& owner, std::size_t offset,
                          const std::string& path);
  void read_text(const Node& value, const Type& type, std::size_t offset, const std::string& path);
  void read_tuple(const Node& list, const Type& type, std::size_t offset, const std::string& path);

  std::byte* start_;
  Slot slot_;
  Slots& slots_;
};

/// Reads a table that no sweep varies into a struct. `others` are keys that the caller reads.
template <class Struct>
Struct read_as(const Node& table, const std::string& path, FieldReader::Names others = {}) {
  Struct value{};
  Slots unswept;
  FieldReader(reinterpret_cast<std::byte*>(&value), Slot::Area::Tables, 0, unswept)
      .read_struct(table, type_of<Struct>, 0, path, others);
  return value;
}

/// Refuses the first key of `table` that is not among `known`, naming the nearest that is.
void refuse_unknown_keys(const Node& table, std::string_view path, FieldReader::Names known);

/// The index of the name that `value` gives, in any letter case. `what` is "signal" or the like.
std::size_t read_name(const Node& value, std::string_view path, std::string_view what,
                      FieldReader::Names names);

/// Whether `key` is the name of a field, in any of its spellings.
bool has_key(const Type& type, std::string_view key);

/// The names of the fields that input may give.
std::vector<std::string_view> input_keys(const Type& type);

}  // namespace simrun
