// What the files of runs and of sweeps have in common.
#pragma once

#include "engine/core/atomic_file.hpp"
#include "engine/core/error.hpp"
#include "engine/simulation/outcome.hpp"
#include "engine/store/disk_reservation.hpp"
#include "engine/store/hdf5.hpp"

namespace simrun {

struct Source;

inline constexpr std::int64_t format_version = 1;

class ResultFile {
 public:
  /// Starts the file under a temporary name, with its scenario and inputs.
  ResultFile(const std::filesystem::path& target, std::string_view kind, std::string_view name,
             const Source& source);

  [[nodiscard]] h5::Id root() const { return file_; }

  /// Calls `write`, and names this file in any SystemError.
  void writing(auto write) const {
    try {
      write();
    } catch (const SystemError& error) {
      throw SystemError("cannot write " + target_.string() + ": " + error.what());
    }
  }

  /// Makes the next few megabytes quicker to write.
  void reserve_space() { reservation_.keep_ahead_of(h5::file_bytes(file_)); }

  /// Gives a complete file the target's name, and any other a name of its own, which it returns.
  /// Precondition: all else that was opened in the file is closed.
  std::filesystem::path commit(RunStatus status, Tick ticks, std::string_view digest);

 private:
  std::filesystem::path target_;
  AtomicFile atomic_;
  DiskReservation reservation_;
  h5::Handle file_;
};

}  // namespace simrun
