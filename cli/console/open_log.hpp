// Opening result files for a command.
#pragma once

#include "engine/store/stored_log.hpp"

namespace simrun {

/// From the first call on, damage that makes the HDF5 library crash or spin ends the process as
/// other bad input does: with a message, and status 2.
StoredLog open_log(const std::string& path);

/// Returns "run" or "sweep" for such a result, and other text or none for any other file. Only the
/// head of the file is read, with the same guard.
std::string kind_of_result(const std::string& path);

/// Throws InputError if writing to `output` could replace the log, under whatever name.
void refuse_to_replace(const StoredLog& log, const std::filesystem::path& output);

}  // namespace simrun
