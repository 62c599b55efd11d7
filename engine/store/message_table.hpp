// The table of one message in a run's file.
#pragma once

#include "engine/store/column.hpp"

namespace simrun {

/// The padding bytes that a table's rows have in the digest, but not in the file.
class RowPadding {
 public:
  /// A table is packed if its rows nest structs, since PyTables and pandas misread those when they
  /// have gaps. All others are stored as they lie in memory, which is faster.
  static RowPadding of_message(const Type& payload);

  /// Reads it from a table whose stored rows have that size. Throws SystemError.
  static RowPadding of_table(h5::Id dataset, std::size_t stored_row_bytes);

  [[nodiscard]] bool empty() const { return offsets_.empty(); }

  /// Notes it in an attribute, which `of_table` reads.
  void label(h5::Column& column) const;

  /// These two take whole rows. What they return lasts until the next call.
  std::span<const std::byte> remove(std::span<const std::byte> rows);
  std::span<const std::byte> restore(std::span<const std::byte> rows);

 private:
  // Calls `visit` with the start and the length of each stretch of a padded row that is stored.
  void for_each_stored_stretch(auto visit) const;

  std::vector<std::size_t> offsets_;  // These are ascending, and count within a padded row.
  std::size_t padded_row_bytes_ = 0;
  std::vector<std::byte> converted_;
};

class MessageTable {
 public:
  /// `group` must stay open until `close`.
  MessageTable(h5::Id group, std::string_view name, const Type& payload, bool compress);

  /// Takes whole rows as the recorder gives them: a stamp, then the payload with its padding.
  void append(std::span<const std::byte> rows) { column_.append(padding_.remove(rows)); }

  void close() { column_.close(); }

 private:
  RowPadding padding_;
  h5::Column column_;
};

}  // namespace simrun
