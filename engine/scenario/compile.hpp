// Judges a draft against a schema and makes a Scenario of it.
#pragma once

#include "engine/scenario/draft.hpp"
#include "engine/scenario/program.hpp"

namespace simrun {

/// What a scenario was made from.
struct Source {
  std::string toml;  ///< resolved: nothing extended, every default written out
  Inputs inputs;
  Warnings warnings;
};

/// Reads a program and makes its one case. Throws InputError with file, line and key.
Scenario compile(const Schema& schema, Draft draft);

/// The same without warnings or a source. Keys that contradict each other throw KeyError.
Scenario only_case(const Schema& schema, Draft& draft);

/// Throws the error as an InputError, with the file and line of its key.
[[noreturn]] void refuse(const Draft& draft, const KeyError& error);

/// Whether the file says `fragment = true`.
bool is_marked_fragment(const Draft& draft);

/// Whether the draft is marked as a fragment, or nothing in it says how long to run. If so, each of
/// its keys has been judged, though not against the others: a file that extends it may change them.
bool check_as_fragment(const Schema& schema, const Draft& draft);

}  // namespace simrun
