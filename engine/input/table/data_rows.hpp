// Tells a table's data from the other rows below its header.
#pragma once

#include "engine/input/table/layout.hpp"

namespace simrun {

class DataRows {
 public:
  struct Skipped {
    std::size_t repeated_headers = 0;  ///< A logger writes its header again when it restarts.
    std::size_t outer_rows = 0;        ///< See TableLayout::nesting.
    std::size_t footer_rows = 0;
  };

  /// All three must outlive this object.
  DataRows(std::string_view text, const TableLayout& layout, std::string_view file_name)
      : reader_(text, layout.delimiter, file_name), layout_(layout) {}

  /// Reads the next row of data; false at the end.
  bool read(TableRow& row);

  [[nodiscard]] const Skipped& skipped() const { return skipped_; }

 private:
  [[nodiscard]] bool repeats_header(const TableRow& row) const;
  [[nodiscard]] bool could_start_footer(const TableRow& row) const;
  bool skip_footer();

  RowReader reader_;
  const TableLayout& layout_;
  Skipped skipped_;
  std::size_t last_data_line_ = 0;
  std::size_t known_data_line_ = 0;  // A look ahead found data here, so no footer starts above it.
};

}  // namespace simrun
