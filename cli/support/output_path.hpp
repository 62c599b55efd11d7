// Where results go.
#pragma once

#include <filesystem>
#include <string_view>

namespace simrun {

/// `given` if it is not empty, else results/<name><suffix>. Refuses to aim at an input's kind of
/// file, and clears away what killed runs left there.
std::filesystem::path prepare_output(std::string_view given, std::string_view name,
                                     std::string_view suffix = ".h5");

}  // namespace simrun
