// A file that appears under its name only when it is whole.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace simrun {

/// Failures throw SystemError, or InputError where the name itself is at fault.
class AtomicFile {
 public:
  /// Makes the target's folder, and an empty temporary file in it.
  explicit AtomicFile(const std::filesystem::path& target);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// Removes the temporary file, unless it was committed.
  ~AtomicFile();

  [[nodiscard]] const std::filesystem::path& temporary() const { return temporary_; }

  /// Renames the temporary file to the target or, given a `tag`, to `stem.tag.extension` beside
  /// it. Returns that name.
  std::filesystem::path commit(std::string_view tag = {});

 private:
  std::filesystem::path target_;
  std::filesystem::path temporary_;
};

void write_atomically(const std::filesystem::path& target, std::string_view bytes);

/// Removes temporary files for `target` that killed processes of this host left behind.
void remove_abandoned(const std::filesystem::path& target);

/// A user's name for something, made into a plain file name that stays in its folder.
std::string as_file_name(std::string_view name);

}  // namespace simrun
