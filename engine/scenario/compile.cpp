#include "engine/scenario/compile.hpp"

#include <fmt/core.h>

#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/event_reader.hpp"
#include "engine/scenario/field_writer.hpp"

namespace simrun {
namespace {

constexpr auto lists = name_list("event", "expect");
constexpr auto log_lists = name_list("signals", "messages");
constexpr auto tolerance_lists = name_list("signals", "summary");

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

class Compiler {
 public:
  Compiler(const Schema& schema, Draft& draft, Slots& slots)
      : schema_(schema), draft_(draft), root_(draft.root), slots_(slots) {
    scenario_.schema = &schema;
  }

  void read() {
    read_tables();
    read_scenario_name();
    const Node* events = root_.find("event");
    scenario_.script = std::make_shared<Script>(
        events != nullptr ? read_events(schema_, *events, draft_, slots_) : Script{});
    if (!is_fragment_ || !is_marked_fragment(draft_)) load_models();
    if (const Node* checks = root_.find("expect")) read_checks(*checks);
    if (const Node* stops = root_.find("stop")) read_stops(*stops);
    scenario_.logs_signal = read_log_selection("signals", "signal", names_of(schema_.signals));
    scenario_.logs_message = read_log_selection("messages", "message", names_of(schema_.messages));
    scenario_.signal_tolerances = read_tolerances("signals", "signal", schema_.signals);
    scenario_.summary_tolerances = read_tolerances("summary", "summary key", schema_.summary);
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
        Source{write_toml(take_resolved()), std::move(draft_.inputs), std::move(draft_.warnings)});
  }

  Scenario take() { return std::move(scenario_); }

 private:
  void read_tables() {
    std::vector<std::string_view> top_keys = names_of(schema_.tables);
    top_keys[0] = "name";
    top_keys.insert(top_keys.end(), lists.begin(), lists.end());
    top_keys.insert(top_keys.end(), {"extends", "fragment", "sweep"});
    if (const Node* mark = root_.find("fragment")) mark->expect(Node::Kind::Bool, "fragment");
    if (const Node* bases = root_.find("extends")) bases->refuse("extends", "works only in a file");

    scenario_.tables.resize(schema_.tables_size);
    FieldReader reader(scenario_.tables.data(), Slot::Area::Tables, 0, slots_);
    for (const auto& [info, type, offset, is_of_a_model] : schema_.tables) {
      type->construct(&scenario_.tables[offset]);
      const Node* table = info.name.empty() ? &root_ : root_.find(info.name);
      scenario_.is_given.push_back(table != nullptr);
      if (table == nullptr) continue;
      FieldReader::Names others;
      if (table == &root_) others = top_keys;
      if (type == &type_of<LogSettings>) others = log_lists;
      if (type == &type_of<Tolerance>) others = tolerance_lists;
      for (const Node& item : table->items) {
        if (has_key(*type, item.key) || std::ranges::count(others, item.key) > 0) continue;
        refuse_if_misplaced(item, info.name);
      }
      reader.read_struct(*table, *type, offset, std::string(info.name), others);
    }
  }

  // Points to each table that has the key which this one lacks.
  void refuse_if_misplaced(const Node& item, std::string_view table_name) const {
    std::string homes;
    for (const TableSpec& table : schema_.tables) {
      if (!has_key(*table.type, item.key)) continue;
      if (!homes.empty()) homes += " or ";
      homes += member_path(table.info.name, item.key);
      if (table.info.name.empty()) homes += ", above the first table";
    }
    if (homes.empty()) return;
    item.refuse(member_path(table_name, item.key),
                fmt::format("unknown key; did you mean {}?", homes));
  }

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

  void read_checks(const Node& checks) {
    if (checks.kind != Node::Kind::Array) checks.refuse("expect", "write each check as [[expect]]");
    if (checks.items.size() > max_checks) {
      checks.refuse("expect", fmt::format("more than {} checks, the limit", max_checks));
    }
    for (const Node& table : checks.items) {
      const std::size_t index = scenario_.checks.size();
      const std::string path = element_path("expect", index);
      Check& check = scenario_.checks.emplace_back();
      FieldReader(reinterpret_cast<std::byte*>(&check), Slot::Area::Checks, index, slots_)
          .read_struct(table, type_of<Check>, 0, path);
      if (check.signal.empty() == check.summary.empty()) {
        table.refuse(path, "needs either signal or summary");
      }
      check.quantity = check.signal.empty()
                           ? read_quantity(*table.find("summary"), path, schema_.summary)
                           : read_quantity(*table.find("signal"), path, schema_.signals);
    }
  }

  void read_stops(const Node& stops) {
    for (std::size_t index = 0; index < stops.items.size(); ++index) {
      const Node& table = stops.items[index];
      const std::string path = element_path("stop", index);
      StopCondition& stop = scenario_.edit_params<RunSettings>().stop[index];
      const bool has_limit = table.find("at_most") != nullptr || table.find("at_least") != nullptr;
      if (stop.when.empty() == stop.signal.empty() || has_limit == stop.signal.empty()) {
        table.refuse(path, "needs either when, or signal with at_most or at_least");
      }
      stop.quantity = has_limit ? read_quantity(*table.find("signal"), path, schema_.signals)
                                : read_quantity(*table.find("when"), path, schema_.summary);
      if (stop.quantity == 0) table.refuse(path, "to stop at a time, set duration_s");
      if (!has_limit && schema_.summary[stop.quantity].unit != "s") {
        table.refuse(path + ".when", "must be the time of something, such as battery_empty_s");
      }
    }
  }

  [[nodiscard]] std::size_t read_quantity(const Node& name, const std::string& table_path,
                                          const std::vector<Quantity>& quantities) const {
    const std::string path = member_path(table_path, name.key);
    return find_quantity(name, path, name.key == "when" ? "summary" : name.key, quantities);
  }

  [[nodiscard]] std::size_t find_quantity(const Node& name, const std::string& path,
                                          std::string_view what,
                                          const std::vector<Quantity>& quantities) const {
    const std::size_t index = read_name(name, path, what, names_of(quantities));
    if (!is_fragment_ && !scenario_.has(quantities[index])) {
      name.refuse(path, fmt::format("{} comes from the {} model, which this scenario does not use",
                                    name.text, schema_.models[quantities[index].model].name));
    }
    return index;
  }

  [[nodiscard]] std::vector<bool> read_log_selection(std::string_view key, std::string_view what,
                                                     FieldReader::Names names) const {
    const Node* log = root_.find("log");
    const Node* list = log != nullptr ? log->find(key) : nullptr;
    std::vector<bool> is_selected(names.size(), list == nullptr);
    if (list == nullptr) return is_selected;
    const std::string path = member_path("log", key);
    list->expect(Node::Kind::Array, path);
    for (const Node& name : list->items) is_selected[read_name(name, path, what, names)] = true;
    return is_selected;
  }

  [[nodiscard]] std::vector<Tolerance> read_tolerances(
      std::string_view key, std::string_view what, const std::vector<Quantity>& quantities) const {
    std::vector<Tolerance> tolerances(quantities.size(), scenario_.params<Tolerance>());
    const Node* baseline = root_.find("baseline");
    const Node* table = baseline != nullptr ? baseline->find(key) : nullptr;
    if (table == nullptr) return tolerances;
    table->expect(Node::Kind::Table, member_path("baseline", key));
    for (const Node& item : table->items) {
      const std::string path = member_path(member_path("baseline", key), item.key);
      Tolerance& own =
          tolerances[find_quantity(Node::of_text(item.key, item.origin), path, what, quantities)];
      if (item.kind != Node::Kind::Table) item.refuse(path, "write { abs = ... } or { rel = ... }");
      Slots unswept;
      FieldReader(reinterpret_cast<std::byte*>(&own), Slot::Area::Tables, 0, unswept)
          .read_struct(item, type_of<Tolerance>, 0, path);
    }
    return tolerances;
  }

  void validate_events() const {
    scenario_.script->schedule();
    for (std::size_t index = 0; index < scenario_.script->events.size(); ++index) {
      scenario_.validate_event(index);
    }
  }

  // Defaults are written out, so that a log says what ran whatever later releases default to.
  Node take_resolved() {
    Node resolved = Node::table();
    resolved.set("name", Node::of_text(scenario_.name));
    for (std::size_t index = 0; index < schema_.tables.size(); ++index) {
      const auto& [info, type, offset, is_of_a_model] = schema_.tables[index];
      if (info.is_optional && !scenario_.is_given[index]) continue;
      Node table = to_node(*type, &scenario_.tables[offset]);
      if (info.name.empty()) {
        resolved.items.insert(resolved.items.end(), table.items.begin(), table.items.end());
      } else {
        resolved.set(info.name, std::move(table));
      }
    }
    move_keys("log", log_lists, resolved);
    move_keys("baseline", tolerance_lists, resolved);
    for (const std::string_view key : lists) {
      if (auto list = root_.take(key)) resolved.set(key, std::move(*list));
    }
    return resolved;
  }

  void move_keys(std::string_view table_name, FieldReader::Names keys, Node& resolved) {
    Node* table = root_.find(table_name);
    if (table == nullptr) return;
    for (const std::string_view key : keys) {
      if (auto value = table->take(key)) resolved.find(table_name)->set(key, std::move(*value));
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
