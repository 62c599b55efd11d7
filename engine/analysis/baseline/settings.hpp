// What a baseline's run was made from, so that a failed test can name what has changed since.
// It is kept in a file beside the baseline, and never decides whether a test passes.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/scenario/compile.hpp"

namespace simrun {

struct BaselineSettings {
  Node given;     ///< The keys as the scenario and the files that it extends wrote them.
  Node resolved;  ///< Every parameter, including defaults and those that follow from other keys.
  Node files;     ///< The hash of each file that a `file` key names.

  /// `given` is the root of the draft from which `source` was compiled.
  static BaselineSettings of(Node given, const Source& source);
};

std::filesystem::path settings_file_of(const std::filesystem::path& baseline);

/// `digest` is the baseline's, and ties the text to it.
std::string write_settings(const BaselineSettings& settings, const std::string& digest);

/// Returns the settings in the file if they belong to the baseline with that digest. Otherwise it
/// throws InputError, which says why they are not known.
BaselineSettings read_settings(const std::filesystem::path& file, const std::string& digest);

/// Returns a line for each input file and each given key that differs. A key has its old and new
/// value, and the place where it is now written.
std::vector<std::string> describe_edits(const BaselineSettings& old, const BaselineSettings& now);

/// Returns a line for each parameter that both have, with different values. If nothing was edited,
/// these are changes to simrun's own defaults.
std::vector<std::string> describe_resolved_changes(const BaselineSettings& old,
                                                   const BaselineSettings& now);

}  // namespace simrun
