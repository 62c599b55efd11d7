#include "engine/sweep/stored_scenario.hpp"

#include "engine/input/toml.hpp"
#include "engine/scenario/field_writer.hpp"

namespace simrun {
namespace {

bool has_key(const Node* table, std::string_view key) {
  return table != nullptr && table->find(key) != nullptr;
}

/// The keys of a table that `given` leaves out, with their values, as text to compare.
std::string keys_left_out(const Type& type, const std::byte* values, const Node* given) {
  Node table = to_node(type, values);
  std::erase_if(table.items, [&](const Node& item) { return has_key(given, item.key); });
  return write_toml(table);
}

/// Whether a model has filled in a key that was left out, with anything but its default.
bool has_derived_value(const Scenario& scenario, const TableSpec& table, const Node* given) {
  std::vector<std::byte> defaults(table.type->size);
  table.type->construct(defaults.data());
  return keys_left_out(*table.type, &scenario.tables[table.offset], given) !=
         keys_left_out(*table.type, defaults.data(), given);
}

// Not only the derived ones: a model may derive one key only while another is left out.
void keep_given_keys(Node& resolved, const TableSpec& table, const Node* given) {
  if (table.info.name.empty()) {
    for (const Field& field : table.type->fields) {
      if (!has_key(given, field.name)) resolved.take(field.name);
    }
  } else if (given == nullptr) {
    resolved.take(table.info.name);
  } else if (Node* stored = resolved.find(table.info.name)) {
    std::erase_if(stored->items, [&](const Node& item) { return !has_key(given, item.key); });
  }
}

}  // namespace

std::string stored_scenario(const Scenario& sample, std::span<const Scenario* const> variants,
                            const Node& written, const Node& sweep) {
  Node resolved = parse_toml(sample.source->toml, {});
  const std::vector<TableSpec>& tables = sample.schema->tables;
  for (std::size_t index = 0; index < tables.size(); ++index) {
    const TableSpec& table = tables[index];
    const Node* given = table.info.name.empty() ? &written : written.find(table.info.name);
    const bool is_derived =
        std::any_of(variants.begin(), variants.end(), [&](const Scenario* variant) {
          return variant->is_given[index] != sample.is_given[index] ||
                 has_derived_value(*variant, table, given);
        });
    if (is_derived) keep_given_keys(resolved, table, given);
  }
  resolved.set("sweep", sweep);
  return write_toml(resolved);
}

}  // namespace simrun
