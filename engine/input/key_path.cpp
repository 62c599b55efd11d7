#include "engine/input/key_path.hpp"

#include <fmt/core.h>

#include <charconv>

#include "engine/input/toml.hpp"

namespace simrun {
namespace {

struct KeyPart {
  std::string_view name;  // empty for an index
  std::size_t index = 0;
};

// Empty if `path` is malformed.
std::vector<KeyPart> split(std::string_view path) {
  std::vector<KeyPart> parts;
  for (bool wants_name = true; wants_name || !path.empty();) {
    if (wants_name) {
      parts.push_back({path.substr(0, path.find_first_of(".["))});
      if (parts.back().name.empty()) return {};
      path.remove_prefix(parts.back().name.size());
    } else {
      const char* end = path.data() + path.size();
      const auto [stop, error] = std::from_chars(path.data() + 1, end, parts.emplace_back().index);
      if (path[0] != '[' || error != std::errc{} || stop == end || *stop != ']') return {};
      path = {stop + 1, end};
    }
    wants_name = path.starts_with('.');
    if (wants_name) path.remove_prefix(1);
  }
  return parts;
}

// A point may be written as [2, 0] or as { x = 2, y = 0 }; its keys work for both.
KeyPart as_written(const Node& node, const KeyPart& part) {
  constexpr std::string_view axes = "xyz";
  if (node.kind == Node::Kind::Array && part.name.size() == 1) {
    if (const auto axis = axes.find(part.name); axis < node.items.size()) return {"", axis};
  }
  if (part.name.empty() && part.index < axes.size()) {
    if (const auto axis = axes.substr(part.index, 1); node.find(axis) != nullptr) return {axis};
  }
  return part;
}

}  // namespace

void assign(Node& root, std::string_view path, Node value) {
  const std::vector<KeyPart> parts = split(path);
  if (parts.empty() || parts.size() > max_nesting) {
    value.refuse(path, "not a key; keys look like battery.resistance_ohm or event[0].at_s");
  }
  Node* node = &root;
  std::string reached;
  for (const KeyPart& given : parts) {
    const KeyPart part = as_written(*node, given);
    if (part.name.empty()) {
      const std::size_t length = node->kind == Node::Kind::Array ? node->items.size() : 0;
      if (part.index >= length) {
        value.refuse(path, fmt::format("the scenario gives {} entries of {}, counted from 0",
                                       length, reached));
      }
      node = &node->items[part.index];
      reached = element_path(reached, part.index);
      continue;
    }
    if (node->kind != Node::Kind::Table) {
      value.refuse(path, fmt::format("{} is {}, not a table", reached, node->describe()));
    }
    if (node->find(part.name) == nullptr) {
      // Setting `duration_s` replaces `duration_ms`, and likewise for any time in another unit.
      std::erase_if(node->items, [&](const Node& item) {
        return name_in_seconds(item.key) == name_in_seconds(part.name);
      });
      node->set(part.name, Node::table(value.origin));
    }
    node = node->find(part.name);
    reached = member_path(reached, part.name);
  }
  value.key = node->key;
  *node = std::move(value);
}

const Node& nearest_node(const Node& root, std::string_view path) {
  const Node* node = &root;
  for (const KeyPart& given : split(path)) {
    const KeyPart part = as_written(*node, given);
    const bool is_element = part.name.empty() && part.index < node->items.size();
    const Node* next = is_element ? &node->items[part.index] : node->find(part.name);
    if (next == nullptr) break;
    node = next;
  }
  return *node;
}

std::string member_path(std::string_view path, std::string_view name) {
  return std::string(path).append(path.empty() ? "" : ".").append(name);
}

std::string element_path(std::string_view path, std::size_t index) {
  return fmt::format("{}[{}]", path, index);
}

std::string name_in_seconds(std::string_view name) {
  if (!name.ends_with("_us") && !name.ends_with("_ms")) return std::string(name);
  return std::string(name.substr(0, name.size() - 2)) + 's';
}

}  // namespace simrun
