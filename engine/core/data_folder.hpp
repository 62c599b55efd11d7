// The files that come with the program.
#pragma once

#include <filesystem>

namespace simrun {

/// The folder that holds `python/` and `scenarios/`. Throws SystemError if it cannot be found.
std::filesystem::path data_folder();

/// Sets where to look if there is no data folder beside the program, as is the case for a user's
/// own program that was built against an installed simrun.
void set_fallback_data_folder(const char* folder);

}  // namespace simrun
