#include "models/control/mission/extra_keys.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"

namespace simrun {
namespace {

constexpr auto keys_of_events =
    name_list("send", "file", "at_s", "every_s", "until_s", "on_its_own");
constexpr std::size_t max_named_keys = 8;

// Whether `key` is `name` but for letter case, an abbreviation, a unit or one slip of the hand.
bool is_near_key(std::string_view key, std::string_view name) {
  const std::string lower = lower_case(key);
  std::string_view typed = lower;
  const bool has_unit = typed.ends_with("_m") || typed.ends_with("_deg");
  if (has_unit) typed = typed.substr(0, typed.rfind('_'));
  if (typed.size() >= 3 && name.starts_with(typed)) return true;
  for (; !typed.empty() && name.starts_with(typed.front()); name.remove_prefix(1)) {
    typed.remove_prefix(1);
  }
  for (; !typed.empty() && name.ends_with(typed.back()); name.remove_suffix(1)) {
    typed.remove_suffix(1);
  }
  const bool is_swap =
      typed.size() == 2 && name.size() == 2 && typed[0] == name[1] && typed[1] == name[0];
  return is_swap || (typed.size() <= 1 && name.size() <= 1);
}

void refuse_if_meant(const Node& item, const std::string& path, const Type& owner) {
  if (std::ranges::count(keys_of_events, item.key) > 0) {
    item.refuse(path, "unknown key; only a scenario's [[event]] can have it");
  }
  for (const Field& field : owner.fields) {
    for (const std::string_view name : {field.name, field.alias}) {
      if (name.empty() || is_count(owner, field) || !is_near_key(item.key, name)) continue;
      item.refuse(path, fmt::format("unknown key; did you mean {}?", in_quotes(name)));
    }
  }
}

// A value of the wrong kind is left for the scenario's reader to refuse.
void drop_from(Node& value, const Type& type, const std::string& path,
               std::set<std::string>& dropped) {
  if (value.kind == Node::Kind::Array && type.kind == Type::Kind::Array) {
    for (std::size_t index = 0; index < value.items.size(); ++index) {
      drop_from(value.items[index], *type.element, element_path(path, index), dropped);
    }
  }
  if (value.kind != Node::Kind::Table || type.kind != Type::Kind::Struct) return;
  std::vector<Node> kept;
  for (Node& item : value.items) {
    const auto field = std::find_if(type.fields.begin(), type.fields.end(), [&](const Field& one) {
      return item.key == one.name || (!one.alias.empty() && item.key == one.alias);
    });
    if (field == type.fields.end()) {
      refuse_if_meant(item, member_path(path, item.key), type);
      dropped.insert(in_quotes(item.key));
    } else {
      drop_from(item, *field->type, member_path(path, item.key), dropped);
      kept.push_back(std::move(item));
    }
  }
  value.items = std::move(kept);
}

}  // namespace

void drop_extra_keys(Node& table, const Type& type, Warnings& warnings) {
  std::set<std::string> dropped;
  drop_from(table, type, "", dropped);
  if (dropped.empty()) return;
  std::vector<std::string> names(dropped.begin(), dropped.end());
  if (names.size() > max_named_keys) {
    names.resize(max_named_keys);
    names.push_back(fmt::format("and {} more", dropped.size() - max_named_keys));
  }
  const std::string problem = fmt::format(
      "a mission has no use for these keys, so they are ignored: {}", fmt::join(names, ", "));
  warnings.push_back(located(table.origin, "", problem));
}

}  // namespace simrun
