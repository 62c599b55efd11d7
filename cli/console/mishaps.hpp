// Things that go wrong for a vehicle without failing its run. A verdict mentions those that no
// check asks about, since "pass" alone would read as if all had gone well.
#pragma once

#include <string>
#include <vector>

#include "engine/scenario/scenario.hpp"

namespace simrun {

struct Mishap {
  std::size_t key;         ///< The index of the summary key that gives its time.
  std::string_view words;  ///< Such as "the pack ran out".
  bool is_extrapolation;   ///< It puts the summary itself in doubt, and not just the verdict.
};

/// Returns the mishaps whose summary keys none of the scenario's checks names.
std::vector<Mishap> unchecked_mishaps(const Scenario& scenario);

/// Returns advice on how to make the mishap fail a run.
std::string how_to_check(const Scenario& scenario, const Mishap& mishap);

}  // namespace simrun
