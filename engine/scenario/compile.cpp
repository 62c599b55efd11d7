#include "engine/scenario/compile.hpp"

#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/event_reader.hpp"
#include "engine/scenario/tables.hpp"

namespace simrun {
namespace {

void review(const Scenario& scenario, Draft& draft) {
  for_each_model(scenario.used, [&](std::size_t model) {
    if (const auto hook = scenario.schema->models[model].review_scenario) hook(scenario, draft);
  });
  if (const Node* events = draft.root.find("event")) {
    review_events(scenario, *events, draft.warnings);
  }
}

}  // namespace

void refuse(const Draft& draft, const KeyError& error) {
  nearest_node(draft.root, error.key).refuse(error.key, error.what());
}

Scenario make_single_case(const Schema& schema, Draft& draft) {
  const Program program(schema, draft);
  Scenario scenario = program.base();
  require(program.slots().empty() && program.make_case({}, scenario), "no value is left open");
  return scenario;
}

Scenario compile(const Schema& schema, Draft draft) {
  try {
    Scenario scenario = make_single_case(schema, draft);
    review(scenario, draft);
    scenario.source =
        std::make_shared<const Source>(Source{write_toml(take_resolved(draft.root, scenario)),
                                              std::move(draft.inputs), std::move(draft.warnings)});
    return scenario;
  } catch (const KeyError& error) {
    refuse(draft, error);
  }
}

bool is_marked_fragment(const Draft& draft) {
  const Node* mark = draft.root.find("fragment");
  return mark != nullptr && mark->kind == Node::Kind::Bool && mark->integer != 0;
}

bool check_as_fragment(const Schema& schema, const Draft& draft) {
  const bool is_marked = is_marked_fragment(draft);
  if (!is_marked && draft.root.find("duration_s") != nullptr) return false;
  Draft copy = draft;
  try {
    const auto kind = is_marked ? Program::Kind::MarkedFragment : Program::Kind::Fragment;
    Scenario scenario = Program(schema, copy, kind).base();
    for (std::size_t index = 0; index < scenario.script->events.size(); ++index) {
      scenario.validate_event(index);
    }
    for (std::size_t index = 0; index < scenario.checks.size(); ++index) {
      scenario.checks[index].validate(index, never);
    }
    Program::derive_values(scenario);
    return is_marked || !is_set(scenario.params<RunSettings>().duration_s);
  } catch (const KeyError& error) {
    refuse(copy, error);
  }
}

}  // namespace simrun
