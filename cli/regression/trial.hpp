// Tests one file: runs it, judges its checks, and compares or rewrites its baseline.
#pragma once

#include "cli/regression/fragments.hpp"
#include "cli/regression/layout.hpp"
#include "cli/regression/result.hpp"

namespace simrun {

enum class Baselines : bool { Compare, Update };

/// Bad input and failed writes go into the result, so that they stop no other file.
TestResult test_file(const Simulator& simulator, const std::filesystem::path& file,
                     const BaselinePlace& place, Baselines mode, Fragments& fragments);

}  // namespace simrun
