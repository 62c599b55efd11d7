#include "engine/store/stored_table.hpp"

#include <fmt/core.h>
#include <hdf5.h>

#include "engine/store/hdf5_reading.hpp"

namespace simrun {

constexpr std::size_t max_row_bytes = std::size_t{1} << 24U;
constexpr std::size_t best_deflate_ratio = 1032;

StoredTable::StoredTable(h5::Id file, std::string file_name, std::string path)
    : file_name_(std::move(file_name)), path_(std::move(path)) {
  h5::reading(file_name_, path_, [&] { open(file); });
}

void StoredTable::open(h5::Id file) {
  dataset_ = h5::open_dataset(file, path_);
  type_ = h5::Handle(H5Dget_type(dataset_));
  row_bytes_ = H5Tget_size(type_);
  if (row_bytes_ == 0 || row_bytes_ > max_row_bytes) refuse("its rows have an impossible size");
  cells_ = cells_of(type_);

  const h5::Handle space(H5Dget_space(dataset_));
  if (H5Sget_simple_extent_ndims(space) != 1) refuse("it is not a list of rows");
  rows_ = h5::checked(H5Sget_simple_extent_npoints(space));
  // The library would make up zeros for rows that were never stored, without end.
  const bool is_packed = H5Pget_nfilters(h5::Handle(H5Dget_create_plist(dataset_))) > 0;
  const std::size_t room = H5Dget_storage_size(dataset_) * (is_packed ? best_deflate_ratio : 1);
  if (rows_ > room / row_bytes_) refuse("it claims more rows than it stores");
}

void StoredTable::load(std::size_t wanted_row) {
  require(wanted_row < rows_, "the row must exist");
  const std::size_t chunk_rows = std::max<std::size_t>(h5::chunk_bytes / row_bytes_, 1);
  const hsize_t start = wanted_row - wanted_row % chunk_rows;
  const hsize_t count = std::min<hsize_t>(chunk_rows, rows_ - start);
  held_.resize(count * row_bytes_);
  h5::reading(file_name_, path_, [&] {
    const h5::Handle place(H5Dget_space(dataset_));
    h5::checked(H5Sselect_hyperslab(place, H5S_SELECT_SET, &start, nullptr, &count, nullptr));
    h5::checked(H5Dread(dataset_, type_, h5::Handle(H5Screate_simple(1, &count, nullptr)), place,
                        H5P_DEFAULT, held_.data()));
  });
  first_held_ = start;
  held_rows_ = count;
}

const StoredCell* StoredTable::find(std::string_view path) const {
  const auto found = std::find_if(cells_.begin(), cells_.end(),
                                  [&](const StoredCell& cell) { return cell.path == path; });
  return found != cells_.end() ? &*found : nullptr;
}

const StoredCell& StoredTable::cell(std::string_view path, Type::Kind kind) const {
  const StoredCell* found = find(path);
  if (found == nullptr || found->kind != kind) {
    refuse(path.empty() ? "it has the wrong type" : fmt::format("it has no proper {}", path));
  }
  return *found;
}

void StoredTable::refuse(std::string_view problem) const {
  h5::refuse_damaged(file_name_, path_, problem);
}

}  // namespace simrun
