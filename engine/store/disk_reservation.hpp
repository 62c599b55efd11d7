// Reserves disk space ahead of a growing file. Otherwise ext4 accounts for each block as it is
// written, which takes a sixth of a write's time. The file's length and bytes are not affected.
#pragma once

#include <cstdint>
#include <filesystem>

namespace simrun {

/// It only saves time, so it reports no errors: a full disk is left for the write to find.
class DiskReservation {
 public:
  explicit DiskReservation(std::filesystem::path file) : file_(std::move(file)) {}
  DiskReservation(const DiskReservation&) = delete;
  DiskReservation& operator=(const DiskReservation&) = delete;
  ~DiskReservation() { release(); }

  /// Reserves more if the file's end has come near the end of what is reserved.
  void keep_ahead_of(std::int64_t file_bytes);

  /// Gives back what lies beyond the file's end. Precondition: nobody is writing to the file.
  void release();

 private:
  std::filesystem::path file_;
  int descriptor_ = -1;
  std::int64_t reserved_bytes_ = 0;
  bool is_useful_ = true;
};

}  // namespace simrun
