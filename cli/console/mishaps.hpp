// Things that go wrong for a vehicle without failing its run. A verdict mentions those that no
// check asks about, since "pass" alone would read as if all had gone well.
#pragma once

#include <span>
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

/// Something that went wrong in one run, as its headline tells it.
struct Incident {
  std::string_view words;  ///< Such as "pack empty".
  double time_s;
};

/// The words for a pack that cannot feed its loads, as most packs cannot just before they are
/// empty.
inline constexpr std::string_view pack_overloaded = "pack overloaded";

/// Returns the mishaps that a run's summary gives a time for, whether or not they are checked.
std::vector<Incident> incidents_in_summary(const Schema& schema, std::span<const double> summary);

/// Returns the words for the incident that a model's warning tells of, or no text. This finds those
/// that have no key in the summary.
std::string_view incident_in_warning(std::string_view warning);

}  // namespace simrun
