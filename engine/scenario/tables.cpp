#include "engine/scenario/tables.hpp"

#include <fmt/core.h>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/field_writer.hpp"

namespace simrun {
namespace {

// These keys have no field, because other readers handle them.
constexpr auto lists = name_list("event", "expect");
constexpr auto log_lists = name_list("signals", "messages");
constexpr auto tolerance_lists = name_list("signals", "summary");

// If a key belongs in another table, this refuses it and names each table that has it.
void refuse_if_misplaced(const Node& item, std::string_view table_name, const Schema& schema) {
  std::string homes;
  for (const TableSpec& table : schema.tables) {
    if (!has_key(*table.type, item.key)) continue;
    if (!homes.empty()) homes += " or ";
    homes += member_path(table.info.name, item.key);
    if (table.info.name.empty()) homes += ", above the first table";
  }
  if (homes.empty()) return;
  item.refuse(member_path(table_name, item.key),
              fmt::format("unknown key; did you mean {}?", homes));
}

void move_keys(std::string_view table_name, FieldReader::Names keys, Node& root, Node& resolved) {
  Node* table = root.find(table_name);
  if (table == nullptr) return;
  for (const std::string_view key : keys) {
    if (auto value = table->take(key)) resolved.find(table_name)->set(key, std::move(*value));
  }
}

}  // namespace

void read_tables(const Node& root, Scenario& scenario, Slots& slots) {
  const Schema& schema = *scenario.schema;
  std::vector<std::string_view> top_keys = names_of(schema.tables);
  top_keys[0] = "name";
  top_keys.insert(top_keys.end(), lists.begin(), lists.end());
  top_keys.insert(top_keys.end(), {"extends", "fragment", "sweep"});
  if (const Node* mark = root.find("fragment")) mark->expect(Node::Kind::Bool, "fragment");
  if (const Node* bases = root.find("extends")) bases->refuse("extends", "works only in a file");

  scenario.tables.resize(schema.tables_size);
  scenario.is_derived.resize(schema.tables.size());
  FieldReader reader(scenario.tables.data(), Slot::Area::Tables, 0, slots);
  for (const auto& [info, type, offset, model] : schema.tables) {
    type->construct(&scenario.tables[offset]);
    const Node* table = info.name.empty() ? &root : root.find(info.name);
    scenario.is_given.push_back(table != nullptr);
    if (table == nullptr) continue;
    FieldReader::Names others;
    if (table == &root) others = top_keys;
    if (type == &type_of<LogSettings>) others = log_lists;
    if (type == &type_of<Tolerance>) others = tolerance_lists;
    for (const Node& item : table->items) {
      if (named_entries(*type) != nullptr) break;
      if (has_key(*type, item.key) || std::ranges::count(others, item.key) > 0) continue;
      refuse_if_misplaced(item, info.name, schema);
    }
    reader.read_struct(*table, *type, offset, std::string(info.name), others);
  }
}

Node take_resolved(Node& root, const Scenario& scenario) {
  const Schema& schema = *scenario.schema;
  Node resolved = Node::table();
  resolved.set("name", Node::of_text(scenario.name));
  for (std::size_t index = 0; index < schema.tables.size(); ++index) {
    const auto& [info, type, offset, model] = schema.tables[index];
    if (info.is_optional && !scenario.is_given[index]) continue;
    Node table = to_node(*type, &scenario.tables[offset]);
    if (info.name.empty()) {
      resolved.items.insert(resolved.items.end(), table.items.begin(), table.items.end());
    } else {
      resolved.set(info.name, std::move(table));
    }
  }
  move_keys("log", log_lists, root, resolved);
  move_keys("baseline", tolerance_lists, root, resolved);
  for (const std::string_view key : lists) {
    if (auto list = root.take(key)) resolved.set(key, std::move(*list));
  }
  return resolved;
}

}  // namespace simrun
