#include "engine/scenario/draft.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <set>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/shipped.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;
// Tables merge by key. Lists at the top ([[event]]) grow, unless the new one is empty.
void merge(Node& base, Node over, std::size_t depth = 0) {
  // A sweep's key is one choice: its range must not mix with a distribution from the base.
  const bool merges_tables =
      depth == 0 || (depth == 1 && (base.key == "sweep" || base.key == "baseline"));
  base.origin = over.origin;
  if (base.items.empty()) {
    base.items = std::move(over.items);
    return;
  }
  for (Node& item : over.items) {
    Node* old = base.find(item.key);
    const bool is_alike = old != nullptr && old->kind == item.kind;
    if (is_alike && item.kind == Node::Kind::Table && merges_tables) {
      merge(*old, std::move(item), depth + 1);
    } else if (is_alike && item.kind == Node::Kind::Array && depth == 0 && !item.items.empty()) {
      std::move(item.items.begin(), item.items.end(), std::back_inserter(old->items));
    } else {
      const std::string key = item.key;
      base.set(key, std::move(item));
    }
  }
}

// Returns the shipped file that `name` asks for, or null if it asks for a file on the disk. The
// bases of a shipped file are always shipped ones.
const ShippedFile* shipped_base(const Node& name, bool is_in_shipped_file) {
  std::string_view stem = name.text;
  if (!is_in_shipped_file) {
    std::error_code unreadable;
    if (!stem.starts_with(shipped_prefix) || fs::exists(path_named_by(name), unreadable)) return {};
  }
  if (stem.starts_with(shipped_prefix)) stem.remove_prefix(shipped_prefix.size());
  if (stem.ends_with(".toml")) stem.remove_suffix(std::string_view(".toml").size());
  if (const ShippedFile* file = find_shipped(stem)) return file;
  std::vector<std::string_view> names;
  for (const ShippedFile& file : shipped_files()) names.push_back(file.name);
  name.refuse("extends", fmt::format("simrun ships no vehicle or cell {}; {}", in_quotes(stem),
                                     suggestion(stem, names)));
}

class Extender {
 public:
  explicit Extender(Draft& draft) : draft_(draft) {}

  // Merges the bases of a file, then the file itself, into the draft.
  void include(const fs::path& file, std::string_view bytes, bool is_shipped = false) {
    Node own = parse_toml(decode_text(bytes, file.string(), draft_.warnings),
                          Origin::named(file.string()));
    if (!chain_.empty()) {
      own.take("name");
      own.take("fragment");
    }
    chain_.push_back(file);
    if (auto bases = own.take("extends")) {
      if (bases->kind != Node::Kind::Array) include_base(*bases, is_shipped);
      for (const Node& base : bases->items) include_base(base, is_shipped);
    }
    chain_.pop_back();
    merge(draft_.root, std::move(own));
  }

 private:
  static fs::path identity(const fs::path& file) {
    std::error_code unresolved;
    const fs::path real = fs::canonical(file, unresolved);
    return unresolved ? file : real;
  }

  void include_base(const Node& name, bool is_in_shipped_file) {
    name.expect(Node::Kind::Text, "extends");
    const ShippedFile* shipped = shipped_base(name, is_in_shipped_file);
    const fs::path file = shipped != nullptr
                              ? fs::path(fmt::format("{}{}.toml", shipped_prefix, shipped->name))
                              : path_named_by(name);
    std::string cycle;
    for (const fs::path& open : chain_) {
      if (!cycle.empty() || identity(open) == identity(file)) cycle += open.string() + " -> ";
    }
    if (!cycle.empty()) name.refuse("extends", "these form a cycle: " + cycle + file.string());
    if (chain_.size() > max_nesting) {
      name.refuse("extends", fmt::format("nested over {} deep, the limit", max_nesting));
    }
    if (!included_.insert(identity(file)).second) return;
    const std::string bytes =
        shipped != nullptr ? std::string(shipped->toml) : read_file_named_by(name, "extends");
    draft_.inputs.add(file, bytes);
    include(file, bytes, shipped != nullptr);
  }

  Draft& draft_;
  std::vector<fs::path> chain_;
  std::set<fs::path> included_;
};

void apply_override(Node& root, std::string_view setting) {
  const std::size_t equals = setting.find('=');
  if (equals == std::string_view::npos) {
    throw InputError("--set: expected KEY=VALUE, found " + in_quotes(setting));
  }
  if (!is_utf8(setting)) throw InputError("--set: the text is not UTF-8");
  std::string_view key = setting.substr(0, equals);
  key = key.substr(0, key.find_last_not_of(' ') + 1);
  assign(root, key, parse_toml_value(setting.substr(equals + 1), Origin::named(override_origin)));
}

}  // namespace

Draft read_draft(const fs::path& file, std::span<const std::string> overrides, SweepTable sweep) {
  Draft draft;
  draft.inputs.note_read(file);
  Extender(draft).include(file, read_file(file));
  draft.root.origin.line = 0;
  if (draft.root.find("name") == nullptr) {
    const std::string stem = decode_text(file.stem().string(), file.string(), draft.warnings);
    draft.root.set("name", Node::of_text(stem, draft.root.origin));
  }
  for (const std::string& setting : overrides) apply_override(draft.root, setting);
  if (sweep == SweepTable::Drop) draft.root.take("sweep");
  draft.inputs.embed(draft.root);
  return draft;
}

}  // namespace simrun
