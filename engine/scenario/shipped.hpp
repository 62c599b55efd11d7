// The vehicles and cells of scenarios/vehicles/. They are compiled into the library, so that every
// program finds them, wherever and however it was installed.
#pragma once

#include <span>
#include <string_view>

namespace simrun {

/// In `extends`, this comes before the name of a shipped file.
inline constexpr std::string_view shipped_prefix = "simrun:";

struct ShippedFile {
  std::string_view name;  ///< The file's stem, such as "lg_m50".
  std::string_view toml;
};

/// Returns all of them, sorted by name.
std::span<const ShippedFile> shipped_files();

/// Returns the file with that name, or null.
inline const ShippedFile* find_shipped(std::string_view name) {
  for (const ShippedFile& file : shipped_files()) {
    if (file.name == name) return &file;
  }
  return nullptr;
}

}  // namespace simrun
