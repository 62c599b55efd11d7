// Keys that one choice of models leaves without effect.
#pragma once

#include <fmt/core.h>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/draft.hpp"
#include "engine/scenario/scenario.hpp"

namespace simrun {

/// Warns of each of these keys that is not at its default.
template <class Params>
void warn_of_idle_keys(const Scenario& scenario, Draft& draft, std::string_view reason,
                       std::initializer_list<std::string_view> names) {
  const Params defaults;
  for (const std::string_view name : names) {
    const Field& field = *find_field(type_of<Params>, name);
    const auto value_in = [&](const Params& params) {
      return load_scalar(*field.type, reinterpret_cast<const std::byte*>(&params) + field.offset);
    };
    if (value_in(scenario.params<Params>()) == value_in(defaults)) continue;
    const std::string key = member_path(Params::info.name, name);
    draft.warnings.push_back(located(nearest_node(draft.root, key).origin, key,
                                     fmt::format("has no effect: {}", reason)));
  }
}

}  // namespace simrun
