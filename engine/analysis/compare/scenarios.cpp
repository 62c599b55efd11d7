#include "engine/analysis/compare/scenarios.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/names.hpp"
#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"

namespace simrun {
namespace {

constexpr std::size_t most_value_bytes = 80;

bool is_same_value(const Node& a, const Node& b) {
  if (a.kind != b.kind) return a.is_number() && b.is_number() && a.number == b.number;
  return write_toml_value(a) == write_toml_value(b);
}

const Node* element(const Node& array, std::size_t index) {
  return index < array.items.size() ? &array.items[index] : nullptr;
}

// Null stands for a key that one side lacks.
void walk(const Node* a, const Node* b, const std::string& path, std::vector<KeyChange>& changes) {
  const bool has_both = a != nullptr && b != nullptr;
  if (has_both && a->kind == Node::Kind::Table && b->kind == Node::Kind::Table) {
    for (const Node& item : a->items) {
      walk(&item, b->find(item.key), member_path(path, item.key), changes);
    }
    for (const Node& item : b->items) {
      if (a->find(item.key) == nullptr) walk(nullptr, &item, member_path(path, item.key), changes);
    }
  } else if (has_both && a->kind == Node::Kind::Array && b->kind == Node::Kind::Array) {
    for (std::size_t index = 0; index < std::max(a->items.size(), b->items.size()); ++index) {
      walk(element(*a, index), element(*b, index), element_path(path, index), changes);
    }
  } else if (!has_both || !is_same_value(*a, *b)) {
    changes.push_back({path, a, b});
  }
}

}  // namespace

std::vector<KeyChange> changed_keys(const Node& a, const Node& b) {
  std::vector<KeyChange> changes;
  walk(&a, &b, "", changes);
  return changes;
}

std::string shown_value(const Node* value) {
  if (value == nullptr) return "nothing";
  std::string text = write_toml_value(*value);
  if (text.size() <= most_value_bytes) return text;
  return std::string(utf8_prefix(text, most_value_bytes)) + "...";
}

std::vector<std::string> differing_keys(const Node& a, const Node& b) {
  std::vector<std::string> lines;
  for (const KeyChange& key : changed_keys(a, b)) {
    lines.push_back(
        fmt::format("{}: {} against {}", key.path, shown_value(key.a), shown_value(key.b)));
  }
  return lines;
}

std::vector<std::string> differing_inputs(const Inputs& a, const Inputs& b) {
  std::vector<std::string> lines;
  for (const auto& [name, file] : a.files()) {
    if (!b.files().contains(name)) {
      lines.push_back(name + ": only in the first");
    } else if (const std::string& other = *b.at(name).bytes; *file.bytes != other) {
      const std::string& own = *file.bytes;
      const auto parts = std::mismatch(own.begin(), own.end(), other.begin(), other.end()).first;
      lines.push_back(
          fmt::format("{}: from line {}", name, 1 + std::count(own.begin(), parts, '\n')));
    }
  }
  for (const auto& [name, file] : b.files()) {
    if (!a.files().contains(name)) lines.push_back(name + ": only in the second");
  }
  return lines;
}

}  // namespace simrun
