// Where scenarios and their baselines lie.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace simrun {

struct Listing {
  std::vector<std::filesystem::path> files;  ///< sorted
  std::vector<std::string> errors;
};

/// Returns `path` if it is a file, and otherwise the TOML files under it, except hidden files and
/// baselines. `baselines` is the folder that the user named, or empty.
Listing list_scenarios(const std::filesystem::path& path, const std::filesystem::path& baselines);

/// One absolute spelling for all the ways to reach a file. A link to a file stays itself, since
/// what it extends is found from the link's folder.
std::filesystem::path full_path(const std::filesystem::path& file);

struct BaselinePlace {
  std::filesystem::path file;
  std::filesystem::path root;      ///< The root folder of the scenario's project.
  std::filesystem::path scenario;  ///< The scenario's path, relative to that root.
};

BaselinePlace place_baseline(const std::filesystem::path& scenario,
                             const std::filesystem::path& baselines);

}  // namespace simrun
