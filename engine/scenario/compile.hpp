// Judges a draft against a schema and makes a Scenario of it.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/scenario/field_reader.hpp"

namespace simrun {

/// What a scenario was made from.
struct Source {
  std::string toml;  ///< resolved: nothing extended, every default written out
  Inputs inputs;
  Warnings warnings;
};

/// Throws InputError with file, line and key.
Scenario compile(const Schema& schema, Draft draft);

/// The same, but marked values are left blank, with their places in `slots`. What is filled in
/// later decides the rest, so the result is not yet scheduled or validated, and has no source.
Scenario compile_blank(const Schema& schema, Draft draft, Slots& slots);

}  // namespace simrun
