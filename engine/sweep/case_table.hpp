// Cases from a table: a column for each key, a row for each case.
#pragma once

#include "engine/input/inputs.hpp"
#include "engine/input/text.hpp"
#include "engine/scenario/schema.hpp"
#include "engine/sweep/axis.hpp"

namespace simrun {

/// A column that is no key and resembles none in `schema`, such as "Remarks", is left out with a
/// warning. Throws InputError with line and column.
std::vector<Axis> read_case_table(const Inputs::File& file, Warnings& warnings,
                                  const Schema& schema, std::string_view sheet);

}  // namespace simrun
