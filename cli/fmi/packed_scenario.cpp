#include "cli/fmi/packed_scenario.hpp"

#include <algorithm>
#include <charconv>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/compile.hpp"

namespace simrun::fmi {
namespace {

// Importers write file:/p, file:///p or file://localhost/p.
std::filesystem::path folder_of(std::string_view uri) {
  std::string_view rest;
  for (const std::string_view start : {"file:/", "file:///", "file://localhost/"}) {
    if (equal_ignoring_case(uri.substr(0, start.size()), start))
      rest = uri.substr(start.size() - 1);
  }
  if (rest.empty()) {
    throw InputError("the resource location must be a file: URI, not " + in_quotes(uri));
  }
  std::string path;
  while (!rest.empty()) {
    unsigned char byte = 0;
    const bool is_escape =
        rest[0] == '%' && rest.size() >= 3 &&
        std::from_chars(rest.data() + 1, rest.data() + 3, byte, 16).ptr == rest.data() + 3;
    path += is_escape ? static_cast<char>(byte) : rest[0];
    rest.remove_prefix(is_escape ? 3 : 1);
  }
  return path;
}

std::shared_ptr<const Scenario> compiled(Draft draft) {
  return std::make_shared<const Scenario>(compile(simulator_with<>().schema, std::move(draft)));
}

}  // namespace

PackedScenario::PackedScenario(std::string_view resource_uri, std::string_view guid) : guid_(guid) {
  const std::filesystem::path file = folder_of(resource_uri) / scenario_file;
  draft_ = read_draft(file);
  if (guid_of(read_file(file), draft_.inputs) != guid) {
    throw InputError(
        fmt::format("the guid {} is not that of the resources in {}; they belong to another unit, "
                    "or were edited after the export",
                    in_quotes(guid), file.parent_path().string()));
  }
  as_exported_ = compiled(draft_);
  variables_ = variables_of(*as_exported_);
}

// The settings go into the document, as those of --set do, so all that derives from them follows.
Simulation PackedScenario::start(const Settings& settings, Tick least_ticks) const {
  if (settings.empty() && least_ticks <= as_exported_->ticks()) {
    return {simulator_with<>(), as_exported_};
  }
  const Origin origin = Origin::named("parameter");
  Draft draft = draft_;
  bool is_duration_set = false;
  for (const auto& [reference, value] : settings) {
    const Variable& parameter = variables_.at(reference);
    is_duration_set |= parameter.name == "duration_s";
    assign(draft.root, parameter.name,
           is_integer(*parameter.field->type)
               ? Node::of_integer(static_cast<std::int64_t>(value), origin)
               : Node::of_float(value, origin));
  }
  std::shared_ptr<const Scenario> scenario = settings.empty() ? as_exported_ : compiled(draft);
  if (!is_duration_set && scenario->ticks() < least_ticks) {
    assign(draft.root, "duration_s", Node::of_float(to_seconds(least_ticks), origin));
    scenario = compiled(std::move(draft));
  }
  return {simulator_with<>(), std::move(scenario)};
}

Warnings PackedScenario::new_warnings(const Simulation& simulation) const {
  Warnings warnings = simulation.warnings();
  std::erase_if(warnings, [&](const std::string& warning) {
    return std::ranges::count(as_exported_->source->warnings, warning) > 0;
  });
  return warnings;
}

}  // namespace simrun::fmi
