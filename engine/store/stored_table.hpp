// A column or table of a result file, read a chunk at a time.
#pragma once

#include "engine/store/stored_cell.hpp"

namespace simrun {

/// Damage throws InputError, at the start or at the row where it shows.
class StoredTable {
 public:
  StoredTable(h5::Id file, std::string file_name, std::string path);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t row_bytes() const { return row_bytes_; }
  [[nodiscard]] std::span<const StoredCell> cells() const { return cells_; }

  /// The cell of that path, or null.
  [[nodiscard]] const StoredCell* find(std::string_view path) const;
  /// Refuses the file unless the table has such a cell.
  [[nodiscard]] const StoredCell& cell(std::string_view path, Type::Kind kind) const;

  /// The rows from `first` to the end of its chunk. They last until the next call.
  std::span<const std::byte> rows_from(std::size_t first) {
    if (first - first_held_ >= held_rows_) load(first);
    return std::span(held_).subspan((first - first_held_) * row_bytes_);
  }
  const std::byte* row(std::size_t index) { return rows_from(index).data(); }

  /// Calls `take` with all rows, a chunk at a time.
  void for_each_chunk(auto take) {
    for (std::size_t first = 0; first < rows_; first += held_rows_) take(rows_from(first));
  }

  [[noreturn]] void refuse(std::string_view problem) const;

 private:
  void open(h5::Id file);
  void load(std::size_t wanted_row);

  std::string file_name_;
  std::string path_;
  h5::Handle dataset_;
  h5::Handle type_;
  std::vector<StoredCell> cells_;
  std::size_t rows_ = 0;
  std::size_t row_bytes_ = 0;
  std::vector<std::byte> held_;
  std::size_t first_held_ = 0;
  std::size_t held_rows_ = 0;
};

}  // namespace simrun
