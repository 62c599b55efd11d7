#include "engine/store/column.hpp"

#include <hdf5.h>

#include <numeric>

namespace simrun::h5 {
namespace {

constexpr unsigned deflate_level = 4;
constexpr std::size_t readers_cache_bytes = 1 << 20;  // HDF5's default

// The page cache takes a multiple of `chunk_bytes` in large pieces, and anything else in many small
// ones. But a chunk that does not fit a reader's cache would be slow to read.
std::size_t chunk_bytes_for(std::size_t row_bytes) {
  const std::size_t multiple = std::lcm(row_bytes, chunk_bytes);
  if (multiple < readers_cache_bytes) return multiple;
  return std::max<std::size_t>(chunk_bytes / row_bytes, 1) * row_bytes;
}

}  // namespace

Column::Column(Id parent, std::string_view name, Handle type, bool compress)
    : parent_(parent),
      name_(name),
      type_(std::move(type)),
      compress_(compress),
      row_bytes_(H5Tget_size(type_)),
      chunk_bytes_(chunk_bytes_for(row_bytes_)) {}

void Column::append(std::span<const std::byte> rows) {
  while (!rows.empty()) {
    const auto part = rows.first(std::min(rows.size(), chunk_bytes_ - pending_.size()));
    rows = rows.subspan(part.size());
    if (part.size() == chunk_bytes_) {
      write(part);
      continue;
    }
    pending_.reserve(chunk_bytes_);
    pending_.insert(pending_.end(), part.begin(), part.end());
    if (pending_.size() == chunk_bytes_) write_pending();
  }
}

void Column::close() {
  write_pending();
  dataset_.close();
}

void Column::write_pending() {
  write(pending_);
  pending_.clear();
}

void Column::create(std::size_t chunk_rows) {
  const hsize_t none = 0;
  const hsize_t unlimited = H5S_UNLIMITED;
  const hsize_t chunk = std::max<std::size_t>(chunk_rows, 1);
  const Handle creation = dataset_creation();
  checked(H5Pset_chunk(creation, 1, &chunk));
  if (compress_) {
    checked(H5Pset_shuffle(creation));
    checked(H5Pset_deflate(creation, deflate_level));
  }
  dataset_ = Handle(H5Dcreate2(parent_, name_.c_str(), type_,
                               Handle(H5Screate_simple(1, &none, &unlimited)), H5P_DEFAULT,
                               creation, H5P_DEFAULT));
  for (const auto& [name, text] : labels_) set_attribute(dataset_, name, text);
}

// The dataset is made at the first write, so a short one gets a chunk of just its own length.
void Column::write(std::span<const std::byte> rows) {
  const hsize_t start = written_rows_;
  const hsize_t count = rows.size() / row_bytes_;
  if (!dataset_.is_open()) create(count);
  if (count == 0) return;
  const hsize_t length = written_rows_ += count;
  checked(H5Dset_extent(dataset_, &length));
  if (rows.size() == chunk_bytes_ && !compress_) {
    // H5Dwrite would clear a chunk of its own, and copy the rows into it.
    checked(H5Dwrite_chunk(dataset_, H5P_DEFAULT, 0, &start, rows.size(), rows.data()));
    return;
  }
  const Handle place(H5Dget_space(dataset_));
  checked(H5Sselect_hyperslab(place, H5S_SELECT_SET, &start, nullptr, &count, nullptr));
  checked(H5Dwrite(dataset_, type_, Handle(H5Screate_simple(1, &count, nullptr)), place,
                   H5P_DEFAULT, rows.data()));
}

}  // namespace simrun::h5
