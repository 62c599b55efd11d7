// Where results go.
#pragma once

#include <filesystem>
#include <string_view>

namespace simrun {

struct Scenario;

/// Returns `given` or, if that is empty, results/<name><suffix>. It refuses a path with the
/// extension of an input file, and removes the temporary files that killed runs left there.
std::filesystem::path prepare_output(std::string_view given, std::string_view name,
                                     std::string_view suffix = ".h5");

/// The same under a scenario's name. It also refuses any file that the scenario was read from.
std::filesystem::path prepare_output(std::string_view given, const Scenario& scenario,
                                     std::string_view suffix = ".h5");

/// A run and a sweep of one scenario have the same default output. If `path` holds a result of that
/// `kind`, this gives it the second name <name>.last-<kind>.h5 and says so. It keeps its first name
/// until a complete result replaces it.
void keep_result(const std::filesystem::path& path, std::string_view kind);

/// Throws now what writing `path` would throw later. It makes the folder, and leaves no file.
void refuse_unwritable(const std::filesystem::path& path);

}  // namespace simrun
