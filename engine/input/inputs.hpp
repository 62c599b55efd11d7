// The files that a scenario reads, kept whole so that its log can run again without them.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "engine/input/node.hpp"

namespace simrun {

class Inputs {
 public:
  struct File {
    std::string path;  ///< for messages only: no path goes into a log
    std::shared_ptr<const std::string> bytes;
  };

  /// Stores `bytes` under the file's name, and returns that name. If different bytes already have
  /// the name, a number is added to it.
  std::string add(const std::filesystem::path& path, std::string bytes);

  /// Notes a file that was read, whether or not it is kept.
  void note_read(const std::filesystem::path& path) { read_.insert(path); }

  /// Whether `path` is one of the files that were read, by this or any other name.
  [[nodiscard]] bool has_read(const std::filesystem::path& path) const;

  /// Reads each file that a `file` key under `node` names, and replaces the key's value with the
  /// name under which the file is stored.
  void embed(Node& node);

  /// Throws InputError if no file has that name.
  [[nodiscard]] const File& at(std::string_view name) const;

  [[nodiscard]] const std::map<std::string, File, std::less<>>& files() const { return files_; }

 private:
  void embed_named_files(Node& value);

  std::map<std::string, File, std::less<>> files_;
  std::map<std::filesystem::path, std::string> names_;  // so that each path is read once
  std::set<std::filesystem::path> read_;
};

/// The path that a text value gives, which is relative to the file that holds the value.
std::filesystem::path path_named_by(const Node& value);

/// Reads the file that a text value names. Errors give the place of that value.
std::string read_file_named_by(const Node& value, std::string_view key);

}  // namespace simrun
