// Validates a draft against a schema and makes a Scenario of it.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/scenario/program.hpp"

namespace simrun {

/// What a scenario was made from.
struct Source {
  std::string toml;  ///< The resolved text, with bases merged in and every default written out.
  Inputs inputs;
  Warnings warnings;
};

/// Reads a program and makes its one case. Throws InputError with file, line and key.
Scenario compile(const Schema& schema, Draft draft);

/// Works like `compile`, but gives no warnings and keeps no source. Throws KeyError if keys
/// contradict each other.
Scenario make_single_case(const Schema& schema, Draft& draft);

/// Throws the error as an InputError, with the file and line of its key.
[[noreturn]] void refuse(const Draft& draft, const KeyError& error);

/// Whether the file says `fragment = true`.
bool is_marked_fragment(const Draft& draft);

/// Whether the draft is marked as a fragment, or does not say how long to run. If so, each key has
/// been validated alone, but not against the others, which an extending file may change.
bool check_as_fragment(const Schema& schema, const Draft& draft);

}  // namespace simrun
