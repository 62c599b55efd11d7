// What the commands declare, as plain data. The manual page and shell completion are made from it.
#pragma once

#include <string>
#include <vector>

namespace simrun {

struct ArgumentUsage {
  /// An option has its names, such as "-o" and "--output". A positional argument has one, without
  /// dashes.
  std::vector<std::string> names;
  std::string placeholder;  ///< It stands for an option's value. A flag has none.
  std::string help;
  bool is_required = false;
  bool is_list = false;
  std::vector<std::string> choices;  ///< The words to offer for its value, if there are few.

  [[nodiscard]] bool is_option() const { return names[0].starts_with('-'); }
};

struct CommandUsage {
  std::string name;
  std::string summary;
  std::string examples;  ///< Lines that are indented by two spaces.
  std::vector<ArgumentUsage> arguments;
};

struct ProgramUsage {
  std::string summary;
  std::string examples;
  std::string exit_statuses;
  std::vector<CommandUsage> commands;
};

}  // namespace simrun
