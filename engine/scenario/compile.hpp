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

/// Whether the file says `fragment = true`.
bool is_marked_fragment(const Draft& draft);

/// Whether the draft is marked as a fragment, or nothing in it says how long to run. If so, each of
/// its keys has been judged, though not against the others: a file that extends it may change them.
bool check_as_fragment(const Schema& schema, const Draft& draft);

}  // namespace simrun
