#include "engine/input/inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/input/text.hpp"

namespace simrun {

std::string Inputs::add(const std::filesystem::path& path, std::string bytes) {
  note_read(path);
  std::string name = path.filename();
  for (int copy = 2; files_.contains(name); ++copy) {
    if (*files_[name].bytes == bytes) return name;
    name = fmt::format("{}-{}{}", path.stem().string(), copy, path.extension().string());
  }
  files_[name] = {path, std::make_shared<const std::string>(std::move(bytes))};
  return name;
}

bool Inputs::has_read(const std::filesystem::path& path) const {
  std::error_code absent;
  return std::any_of(read_.begin(), read_.end(), [&](const std::filesystem::path& input) {
    return std::filesystem::equivalent(input, path, absent);
  });
}

void Inputs::embed(Node& node) {
  for (Node& item : node.items) {
    if (item.key == "file" || item.key.ends_with(".file")) {
      embed_named_files(item);
    } else {
      embed(item);
    }
  }
}

// A sweep gives a list of files where a run gives one.
void Inputs::embed_named_files(Node& value) {
  for (Node& item : value.items) embed_named_files(item);
  if (value.kind != Node::Kind::Text) return;
  const std::filesystem::path path = path_named_by(value);
  if (!names_.contains(path)) {
    const std::string name = add(path, read_file_named_by(value, "file"));
    names_[path] = name;
  }
  value.text = names_[path];
}

const Inputs::File& Inputs::at(std::string_view name) const {
  const auto found = files_.find(name);
  if (found == files_.end()) throw InputError(in_quotes(name) + " is not among the kept inputs");
  return found->second;
}

std::filesystem::path path_named_by(const Node& value) {
  const std::filesystem::path folder =
      std::filesystem::path(value.origin.file ? *value.origin.file : "").parent_path();
  std::error_code unreadable;
  if (std::filesystem::exists(folder / value.text, unreadable)) return folder / value.text;
  std::string from_windows = value.text;
  std::replace(from_windows.begin(), from_windows.end(), '\\', '/');
  return folder / from_windows;
}

std::string read_file_named_by(const Node& value, std::string_view key) {
  try {
    return read_file(path_named_by(value));
  } catch (const InputError& error) {
    value.refuse(key, error.what());
  }
}

}  // namespace simrun
