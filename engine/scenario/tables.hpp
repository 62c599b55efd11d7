// Reads a scenario's tables of parameters from its document, and writes them back.
#pragma once

#include "engine/scenario/field_reader.hpp"

namespace simrun {

/// The names of a schema's tables, messages or quantities.
template <class Item>
std::vector<std::string_view> names_of(const std::vector<Item>& items) {
  std::vector<std::string_view> names;
  for (const Item& item : items) {
    if constexpr (requires { item.info; }) {
      names.push_back(item.info.name);
    } else {
      names.push_back(item.name);
    }
  }
  return names;
}

/// Fills every table of the scenario's schema. Throws InputError, also for an unknown table.
void read_tables(const Node& root, Scenario& scenario, Slots& slots);

/// The scenario with its defaults written out, so that a log says what ran whatever later releases
/// default to. Lists are moved out of `root`.
Node take_resolved(Node& root, const Scenario& scenario);

}  // namespace simrun
