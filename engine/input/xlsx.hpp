// Excel workbooks (xlsx). A sheet becomes text, so that the one table reader serves it too.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "engine/input/zip.hpp"

namespace simrun {

/// Throws InputError if the file is no workbook, is damaged or exceeds a limit.
class Workbook {
 public:
  struct Sheet {
    std::string name;
    std::string entry;  ///< its path in the archive
    bool is_hidden = false;
  };

  /// `bytes` must outlive the workbook.
  Workbook(std::string_view bytes, std::string_view file_name);

  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }

  /// The cells with tabs between them, and row n on line n. Numbers keep all their digits. Dates,
  /// times and percentages are written as such, and formulas give their stored results.
  std::string text_of(const Sheet& sheet);

  /// How a cell's format changes what its number means.
  enum class Style : char { number, percent, duration, date };

 private:
  std::string file_name_;
  ZipReader archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> shared_strings_;
  std::vector<Style> styles_;
  bool counts_from_1904_ = false;
  std::size_t text_bytes_ = 0;  // of all the sheets that were read
};

}  // namespace simrun
