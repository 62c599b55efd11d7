// The files that come with the program.
#pragma once

#include <filesystem>

namespace simrun {

/// The folder that holds `python/` and `scenarios/`. Throws SystemError if it cannot be found.
std::filesystem::path data_folder();

/// Where to look if there is none beside the program, as for one built on an installed simrun.
void set_fallback_data_folder(const char* folder);

}  // namespace simrun
