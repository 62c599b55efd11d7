#include "engine/store/disk_reservation.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <tuple>

namespace simrun {
namespace {

// A smaller file gains less than the calls cost.
constexpr std::int64_t reservation_margin_bytes = 4 << 20;
constexpr std::int64_t reservation_step_bytes = 16 << 20;

// Other file systems may lose by it: Btrfs, for one, does not compress reserved space.
bool is_on_ext4(int descriptor) {
  struct statfs system {};
  return fstatfs(descriptor, &system) == 0 && system.f_type == EXT4_SUPER_MAGIC;
}

}  // namespace

void DiskReservation::keep_ahead_of(std::int64_t file_bytes) {
  if (!is_useful_ || file_bytes < reservation_margin_bytes) return;
  if (file_bytes + reservation_margin_bytes < reserved_bytes_) return;
  if (descriptor_ < 0) descriptor_ = open(file_.c_str(), O_WRONLY | O_CLOEXEC);
  const std::int64_t start = std::max(reserved_bytes_, file_bytes);
  is_useful_ = is_on_ext4(descriptor_) &&
               fallocate(descriptor_, FALLOC_FL_KEEP_SIZE, start, reservation_step_bytes) == 0;
  reserved_bytes_ = start + reservation_step_bytes;
}

void DiskReservation::release() {
  if (descriptor_ < 0) return;
  struct stat status {};
  if (is_on_ext4(descriptor_) && fstat(descriptor_, &status) == 0) {
    std::ignore = ftruncate(descriptor_, status.st_size);
  }
  close(descriptor_);
  descriptor_ = -1;
}

}  // namespace simrun
