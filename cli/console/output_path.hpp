// Where results go.
#pragma once

#include <filesystem>
#include <string_view>

namespace simrun {

struct Scenario;

/// `given` if it is not empty, else results/<name><suffix>. Refuses to aim at an input's kind of
/// file, and clears away what killed runs left there.
std::filesystem::path prepare_output(std::string_view given, std::string_view name,
                                     std::string_view suffix = ".h5");

/// The same under a scenario's name. It also refuses any file that the scenario was read from.
std::filesystem::path prepare_output(std::string_view given, const Scenario& scenario,
                                     std::string_view suffix = ".h5");

/// Throws now what writing `path` would throw later. It makes the folder, and leaves no file.
void refuse_unwritable(const std::filesystem::path& path);

}  // namespace simrun
