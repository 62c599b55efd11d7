// Zip archives in memory, which is what xlsx, KMZ and FMU files are.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace simrun {

inline constexpr std::size_t max_zip_entries = 10'000;
/// The limit on all that is read from one archive. Entries that are never read do not count.
inline constexpr std::size_t max_unpacked_bytes = std::size_t{256} << 20U;

/// Whether `bytes` start as a zip archive does.
bool is_zip(std::string_view bytes);

/// Throws InputError if an archive is damaged, encrypted or over a limit, and SystemError if libzip
/// is not installed. Nothing is written to disk, and an archive within an archive stays packed.
class ZipReader {
 public:
  /// `bytes` must outlive the reader.
  ZipReader(std::string_view bytes, std::string_view file_name);

  /// The paths of the entries, in the archive's order.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Letter case is ignored here and in `read`.
  [[nodiscard]] bool contains(std::string_view name) const;

  /// The unpacked bytes of an entry.
  std::string read(std::string_view name);

 private:
  struct Archive;

  std::string file_name_;
  std::shared_ptr<Archive> archive_;
  std::vector<std::string> names_;
  std::size_t unpacked_bytes_ = 0;
};

struct ZipEntry {
  std::string name;  ///< a path with forward slashes
  std::string bytes;
  bool is_executable = false;
};

/// An archive of one or more deflated entries, in the given order. Its bytes do not depend on the
/// time, the time zone or the user.
std::string write_zip(std::span<const ZipEntry> entries);

}  // namespace simrun
