// Reading from HDF5 files that may be damaged. Faults throw SystemError, which `reading` turns
// into an InputError that names the file.
#pragma once

#include <atomic>
#include <vector>

#include "engine/core/error.hpp"
#include "engine/store/hdf5.hpp"

namespace simrun::h5 {

/// Tells a signal handler which file the library is busy with, since some damage makes it crash
/// or spin instead of reporting an error.
class ReadInProgress {
 public:
  static inline std::atomic<const char*> file = nullptr;
  static inline std::atomic<std::uint64_t> started = 0;  ///< counts reads

  explicit ReadInProgress(const std::string& name) : outer_(file.exchange(name.c_str())) {
    ++started;
  }
  ReadInProgress(const ReadInProgress&) = delete;
  ReadInProgress& operator=(const ReadInProgress&) = delete;
  ~ReadInProgress() { file = outer_; }

 private:
  const char* outer_;
};

[[noreturn]] void refuse_damaged(std::string_view file, std::string_view part,
                                 std::string_view problem);

/// Calls `read`, which reads `part` of `file`.
auto reading(const std::string& file, std::string_view part, auto read) {
  const ReadInProgress mark(file);
  try {
    return read();
  } catch (const SystemError& error) {
    refuse_damaged(file, part, error.what());
  }
}

/// Read-only and without locks. Throws InputError.
Handle open_file(const std::string& path);

/// Links and datasets that lead to other files are refused.
Handle open_object(Id file, const std::string& path);
Handle open_dataset(Id file, const std::string& path);

/// A group's members, or an object's attributes, sorted by name.
std::vector<std::string> member_names(Id file, const std::string& group);
std::vector<std::string> attribute_names(Id object);

bool has_attribute(Id object, const std::string& name);
std::string text_attribute(Id object, const std::string& name);
std::int64_t integer_attribute(Id object, const std::string& name);
double number_attribute(Id object, const std::string& name);

std::string read_text(Id file, const std::string& path);

}  // namespace simrun::h5
