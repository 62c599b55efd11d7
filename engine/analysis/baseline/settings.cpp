#include "engine/analysis/baseline/settings.hpp"

#include <fmt/core.h>

#include "engine/analysis/compare/scenarios.hpp"
#include "engine/core/hasher.hpp"
#include "engine/input/printable.hpp"
#include "engine/input/toml.hpp"

namespace simrun {
namespace {

constexpr std::int64_t settings_version = 1;

// Line ends are left out, since a checkout may change them and no reader heeds them.
std::string hash_without_carriage_returns(std::string bytes) {
  std::erase(bytes, '\r');
  Hasher hasher;
  hasher.add(bytes);
  return hasher.hex();
}

// The files that a scenario extends are left out: their keys are compared, so a comment is no
// cause.
void hash_named_files(const Node& node, const Inputs& inputs, Node& hashes) {
  for (const Node& item : node.items) hash_named_files(item, inputs, hashes);
  if (node.key != "file" || !inputs.files().contains(node.text)) return;
  const std::string name = as_plain_text(node.text);
  if (hashes.find(name) != nullptr) return;
  const Inputs::File& file = inputs.at(node.text);
  hashes.set(name,
             Node::of_text(hash_without_carriage_returns(*file.bytes), Origin::named(file.path)));
}

// Gives `table` the value that was in effect for each key that only `other` writes. A key that was
// added or removed can then be shown with both its values.
void fill_in(Node& table, const Node& other, const Node& resolved) {
  for (const Node& wanted : other.items) {
    const Node* value = resolved.find(wanted.key);
    if (value == nullptr) continue;
    const bool is_table = wanted.kind == Node::Kind::Table && value->kind == Node::Kind::Table;
    Node* own = table.find(wanted.key);
    if (own == nullptr) own = &table.set(wanted.key, is_table ? Node::table() : *value);
    if (is_table && own->kind == Node::Kind::Table) fill_in(*own, wanted, *value);
  }
}

std::string describe_key_change(const KeyChange& change) {
  return fmt::format("{}: {} -> {}", change.path, shown_value(change.a), shown_value(change.b));
}

std::string place_of(const Node* value) {
  if (value == nullptr || !value->origin.file || value->origin.line == 0) return {};
  const std::filesystem::path file = *value->origin.file;
  return fmt::format("  ({}:{})", file.lexically_normal().string(), value->origin.line);
}

}  // namespace

BaselineSettings BaselineSettings::of(Node given, const Source& source) {
  BaselineSettings settings{std::move(given), parse_toml(source.toml, {})};
  // Neither the name nor the log's settings can change a result.
  for (const std::string_view key : {"name", "log"}) settings.given.take(key);
  // Events and checks have no defaults written out, so they would only stand in the file twice.
  for (const std::string_view key : {"name", "log", "event", "expect"}) settings.resolved.take(key);
  hash_named_files(settings.given, source.inputs, settings.files);
  return settings;
}

std::filesystem::path settings_file_of(const std::filesystem::path& baseline) {
  return baseline.string() + ".settings";
}

std::string write_settings(const BaselineSettings& settings, const std::string& digest) {
  Node root = Node::table();
  root.set("format", Node::of_integer(settings_version));
  root.set("digest", Node::of_text(digest));
  root.set("files", settings.files);
  root.set("given", settings.given);
  root.set("resolved", settings.resolved);
  return "# Written by `simrun test --update`, so that a failed test can say what has changed.\n" +
         write_toml(root);
}

BaselineSettings read_settings(const std::filesystem::path& file, const std::string& digest) {
  std::error_code unknown;
  if (!std::filesystem::exists(file, unknown)) throw InputError(file.string() + " is missing");
  Warnings ignored;
  Node root = parse_toml(decode_text(read_file(file), file.string(), ignored),
                         Origin::named(file.string()));
  const auto take = [&](std::string_view key, Node::Kind kind) {
    std::optional<Node> node = root.take(key);
    if (!node) root.refuse(key, "is missing");
    node->expect(kind, key);
    return std::move(*node);
  };
  if (const Node format = take("format", Node::Kind::Integer); format.integer != settings_version) {
    format.refuse("format", fmt::format("this simrun reads only format {}", settings_version));
  }
  if (take("digest", Node::Kind::Text).text != digest) {
    throw InputError(file.string() + " was written for another baseline");
  }
  return {take("given", Node::Kind::Table), take("resolved", Node::Kind::Table),
          take("files", Node::Kind::Table)};
}

std::vector<std::string> describe_edits(const BaselineSettings& old, const BaselineSettings& now) {
  std::vector<std::string> lines;
  // A file that only one side reads shows as a change of the key that names it.
  for (const KeyChange& file : changed_keys(old.files, now.files)) {
    if (file.a == nullptr || file.b == nullptr) continue;
    const std::filesystem::path path = *file.b->origin.file;
    lines.push_back("the contents of " + path.lexically_normal().string());
  }
  Node old_keys = old.given;
  Node new_keys = now.given;
  fill_in(old_keys, now.given, old.resolved);
  fill_in(new_keys, old.given, now.resolved);
  for (const KeyChange& key : changed_keys(old_keys, new_keys)) {
    lines.push_back(describe_key_change(key) + place_of(key.b));
  }
  return lines;
}

std::vector<std::string> describe_resolved_changes(const BaselineSettings& old,
                                                   const BaselineSettings& now) {
  std::vector<std::string> lines;
  for (const KeyChange& key : changed_keys(old.resolved, now.resolved)) {
    if (key.a != nullptr && key.b != nullptr) lines.push_back(describe_key_change(key));
  }
  return lines;
}

}  // namespace simrun
