#include "engine/sweep/stored_scenario.hpp"

#include "engine/input/toml.hpp"

namespace simrun {
namespace {

bool has_key(const Node* table, std::string_view key) {
  return table != nullptr && table->find(key) != nullptr;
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

std::string stored_scenario(const Scenario& sample, std::span<const Program> variants,
                            const Node& written, const Node& sweep) {
  Node resolved = parse_toml(sample.source->toml, {});
  const std::vector<TableSpec>& tables = sample.schema->tables;
  for (std::size_t index = 0; index < tables.size(); ++index) {
    const TableSpec& table = tables[index];
    const Node* given = table.info.name.empty() ? &written : written.find(table.info.name);
    const auto decides_table = [&](const Program& variant) {
      const Scenario& base = variant.base();
      return base.is_derived[index] || base.is_given[index] != sample.is_given[index];
    };
    if (std::ranges::any_of(variants, decides_table)) keep_given_keys(resolved, table, given);
  }
  resolved.set("sweep", sweep);
  return write_toml(resolved);
}

}  // namespace simrun
