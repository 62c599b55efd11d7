// A comparison of two result files, in words.
#pragma once

#include "engine/analysis/compare/comparison.hpp"

namespace simrun {

/// Prints a heading and the first lines under it; nothing if there are none.
void print_list(std::string_view heading, std::span<const std::string> lines);

/// Prints where the two files begin to differ, and by how much.
void print_differences(const Comparison& comparison, bool of_sweeps);

}  // namespace simrun
