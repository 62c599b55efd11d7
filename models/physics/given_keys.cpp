#include "models/physics/given_keys.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/input/key_path.hpp"
#include "engine/scenario/fault_messages.hpp"
#include "engine/scenario/field_writer.hpp"
#include "models/messages/environment.hpp"

namespace simrun {
namespace {

std::string_view table_of(std::string_view path) { return path.substr(0, path.find('.')); }

// A scenario from a log gives every key. Nobody writes all of these by hand.
bool is_written_out(const Node& root) {
  const auto has = [&](std::string_view table, std::string_view key) {
    return root.find(table) != nullptr && root.find(table)->find(key) != nullptr;
  };
  return has("log", "every_s") && has("log", "compress") && has("environment", "incline_percent") &&
         has("environment", "surface_friction") && has("autopilot", "corner_cut_m");
}

// Options and tables of cases give values too, and those are always the scenario's own.
bool is_own_value(const Node& value, const Node& root) {
  if (!value.origin.file) return true;
  const std::string& source = *value.origin.file;
  if (root.origin.file && source == *root.origin.file) return !is_written_out(root);
  return !source.ends_with(".toml") && !source.starts_with("simrun:");
}

bool matches(std::string_view path, std::string_view patterns) {
  while (!patterns.empty()) {
    const std::string_view pattern = patterns.substr(0, patterns.find(' '));
    patterns.remove_prefix(std::min(pattern.size() + 1, patterns.size()));
    if (pattern.ends_with('*') ? path.starts_with(pattern.substr(0, pattern.size() - 1))
                               : path == pattern) {
      return true;
    }
  }
  return false;
}

const TableSpec& table_named(std::string_view name, const Schema& schema) {
  return *std::ranges::find(schema.tables, name,
                            [](const TableSpec& table) { return table.info.name; });
}

Node member_of_table(const Type& table, const std::byte* place, std::string_view path) {
  return to_node(table, place).take(path.substr(path.find('.') + 1)).value_or(Node::table());
}

}  // namespace

GivenKeys::GivenKeys(const Scenario& scenario, const Draft& draft) : scenario_(scenario) {
  for (const TableSpec& table : scenario.schema->tables) {
    const Node* given = table.model ? draft.root.find(table.info.name) : nullptr;
    if (given == nullptr) continue;
    for (const Node& item : given->items) {
      keys_.push_back(
          {member_path(table.info.name, item.key), &item, is_own_value(item, draft.root)});
    }
  }
  const Script& script = *scenario.script;
  std::set<std::string> seen;
  for (std::size_t index = 0; index < script.events.size(); ++index) {
    const Event& event = script.events[index];
    const Node& table = draft.root.find("event")->items[index];
    const auto add_once = [&](const std::string& path, const Node& node, bool is_own) {
      if (seen.insert(path).second) keys_.push_back({path, &node, is_own, index});
    };
    if (event.message_id == SetParameter::info.id) {
      const auto path = as_received<SetParameter>(&script.payloads[event.offset], 1).key.view();
      add_once(std::string(path.substr(0, path.find('['))), table, true);
    } else if (event.message_id == EnvironmentData::info.id) {
      for (const Node& item : table.items) {
        add_once(member_path(EnvironmentData::info.name, item.key), item,
                 is_own_value(item, draft.root));
      }
    }
  }
}

std::vector<GivenKeys::Key> GivenKeys::matching(std::string_view patterns) const {
  std::vector<Key> found;
  std::ranges::copy_if(keys_, std::back_inserter(found),
                       [&](const Key& key) { return matches(key.path, patterns); });
  return found;
}

Node GivenKeys::value_of(std::string_view path) const {
  const TableSpec& table = table_named(table_of(path), *scenario_.schema);
  return member_of_table(*table.type, &scenario_.tables[table.offset], path);
}

Node GivenKeys::default_of(std::string_view path) const {
  const Type& type = *table_named(table_of(path), *scenario_.schema).type;
  std::vector<std::byte> defaults(type.size);
  type.construct(defaults.data());
  return member_of_table(type, defaults.data(), path);
}

bool gives_any(const Draft& draft, std::string_view table,
               std::initializer_list<std::string_view> keys) {
  const Node* given = draft.root.find(table);
  return given != nullptr && std::ranges::any_of(keys, [&](std::string_view key) {
           const Node* value = given->find(key);
           return value != nullptr && is_set(value->number);
         });
}

void warn_at(std::string_view path, std::string_view problem, Draft& draft) {
  draft.warnings.push_back(located(nearest_node(draft.root, path).origin, path, problem));
}

void warn_of_no_effect(std::span<const GivenKeys::Key> keys, std::string_view reason,
                       Draft& draft) {
  if (keys.empty()) return;
  const auto name = [](const GivenKeys::Key& key) {
    return key.event ? fmt::format("{} in event[{}]", key.path, *key.event) : key.path;
  };
  std::string problem = fmt::format("has no effect: {}", reason);
  for (std::size_t index = 1; index < keys.size(); ++index) {
    problem += (index == 1 ? ". The same goes for " : ", ") + name(keys[index]);
  }
  draft.warnings.push_back(located(keys[0].node->origin, name(keys[0]), problem));
}

}  // namespace simrun
