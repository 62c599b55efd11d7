// Keys that have no effect in a scenario, because of the models that it uses or the commands that
// it sends. One table in idle_keys.cpp lists them for all models.
#pragma once

#include <initializer_list>
#include <string_view>

#include "engine/scenario/draft.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

/// Warns of each such key that the scenario gives, sweeps or changes.
void review_idle_keys(const Scenario& scenario, Draft& draft);

/// Does the same for some keys of one table, for a reason that the caller has found. It leaves out
/// those that have been warned of.
void warn_of_idle_keys(const Scenario& scenario, Draft& draft, std::string_view reason,
                       std::string_view table, std::initializer_list<std::string_view> names);

template <class Params>
void warn_of_idle_keys(const Scenario& scenario, Draft& draft, std::string_view reason,
                       std::initializer_list<std::string_view> names) {
  warn_of_idle_keys(scenario, draft, reason, Params::info.name, names);
}

}  // namespace simrun
