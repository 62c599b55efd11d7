#include "engine/scenario/compile.hpp"

#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/event_reader.hpp"
#include "engine/scenario/references.hpp"
#include "engine/scenario/tables.hpp"

namespace simrun {
namespace {

class Compiler {
 public:
  Compiler(const Schema& schema, Draft& draft, Slots& slots)
      : schema_(schema), draft_(draft), root_(draft.root), slots_(slots) {
    scenario_.schema = &schema;
  }

  void read() {
    read_tables(root_, scenario_, slots_);
    read_scenario_name();
    const Node* events = root_.find("event");
    scenario_.script = std::make_shared<Script>(
        events != nullptr ? read_events(schema_, *events, draft_, slots_) : Script{});
    if (!is_fragment_ || !is_marked_fragment(draft_)) load_models();
    read_references(root_, scenario_, slots_, is_fragment_);
  }

  // Returns whether the draft has a length.
  bool read_as_fragment() {
    is_fragment_ = true;
    read();
    validate_events();
    for (std::size_t index = 0; index < scenario_.checks.size(); ++index) {
      scenario_.checks[index].validate(index, never);
    }
    return is_set(scenario_.params<RunSettings>().duration_s);
  }

  void complete() {
    validate_events();
    scenario_.validate();
    if (const Node* events = root_.find("event"))
      review_events(scenario_, *events, draft_.warnings);
    scenario_.source = std::make_shared<const Source>(
        Source{write_toml(take_resolved(root_, scenario_)), std::move(draft_.inputs),
               std::move(draft_.warnings)});
  }

  Scenario take() { return std::move(scenario_); }

 private:
  void read_scenario_name() {
    const Node* name = root_.find("name");
    if (name == nullptr) root_.refuse("name", "is missing");
    name->expect(Node::Kind::Text, "name");
    if (name->text.empty()) name->refuse("name", "must not be empty");
    if (name->text.find('\0') != std::string::npos)
      name->refuse("name", "must not hold a zero byte");
    scenario_.name = name->text;
  }

  void load_models() {
    for (std::size_t model = 0; model < schema_.models.size(); ++model) {
      scenario_.used[model] = schema_.models[model].used(scenario_);
      if (scenario_.used[model]) schema_.models[model].load(scenario_, draft_);
    }
  }

  void validate_events() const {
    scenario_.script->schedule();
    for (std::size_t index = 0; index < scenario_.script->events.size(); ++index) {
      scenario_.validate_event(index);
    }
  }

  const Schema& schema_;
  Draft& draft_;
  Node& root_;
  Slots& slots_;
  Scenario scenario_;
  bool is_fragment_ = false;
};

Scenario compile_with(const Schema& schema, Draft& draft, Slots& slots, bool is_complete) {
  try {
    Compiler compiler(schema, draft, slots);
    compiler.read();
    if (is_complete) compiler.complete();
    return compiler.take();
  } catch (const KeyError& error) {
    nearest_node(draft.root, error.key).refuse(error.key, error.what());
  }
}

}  // namespace

Scenario compile(const Schema& schema, Draft draft) {
  Slots none;
  return compile_with(schema, draft, none, true);
}

Scenario compile_blank(const Schema& schema, Draft draft, Slots& slots) {
  return compile_with(schema, draft, slots, false);
}

bool is_marked_fragment(const Draft& draft) {
  const Node* mark = draft.root.find("fragment");
  return mark != nullptr && mark->kind == Node::Kind::Bool && mark->integer != 0;
}

bool check_as_fragment(const Schema& schema, const Draft& draft) {
  const bool is_marked = is_marked_fragment(draft);
  if (!is_marked && draft.root.find("duration_s") != nullptr) return false;
  Draft copy = draft;
  Slots none;
  try {
    return !Compiler(schema, copy, none).read_as_fragment() || is_marked;
  } catch (const KeyError& error) {
    nearest_node(copy.root, error.key).refuse(error.key, error.what());
  }
}

}  // namespace simrun
