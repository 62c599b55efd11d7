// Tells whether a result file that is found beside the output belongs to the current sweep.
#pragma once

#include <filesystem>

namespace simrun {

struct Source;

/// Whether `log` can be read, and this version made it from that scenario and those inputs.
/// Precondition: no other thread is using HDF5.
bool is_made_from(const std::filesystem::path& log, const Source& source);

}  // namespace simrun
