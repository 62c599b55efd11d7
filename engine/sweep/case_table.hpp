// Cases from a CSV table: a column for each key, a row for each case.
#pragma once

#include "engine/input/inputs.hpp"
#include "engine/input/text.hpp"
#include "engine/sweep/axis.hpp"

namespace simrun {

/// Throws InputError with line and column.
std::vector<Axis> read_case_table(const Inputs::File& file, Warnings& warnings);

}  // namespace simrun
