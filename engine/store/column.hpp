// A one-dimensional dataset that grows a chunk at a time, so memory does not grow with it.
#pragma once

#include <vector>

#include "engine/store/hdf5.hpp"

namespace simrun::h5 {

class Column {
 public:
  /// `parent` must stay open until `close`.
  Column(Id parent, std::string_view name, Handle type, bool compress = false);

  /// Text attributes that the dataset gets when it is made.
  void label(std::string_view name, std::string_view text) { labels_.emplace_back(name, text); }

  /// Precondition: whole rows.
  void append(std::span<const std::byte> rows);

  void close();

 private:
  void create(std::size_t chunk_rows);
  void write(std::span<const std::byte> rows);
  void write_pending();

  Id parent_;
  std::string name_;
  Handle type_;
  bool compress_;
  std::vector<std::pair<std::string, std::string>> labels_;
  std::size_t row_bytes_;
  std::size_t chunk_bytes_;
  std::vector<std::byte> pending_;
  std::size_t written_rows_ = 0;
  Handle dataset_;
};

}  // namespace simrun::h5
