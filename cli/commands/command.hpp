// The interface of a command. Each command is one file in this folder, and is named after it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/console/exit_status.hpp"
#include "cli/help/usage.hpp"

namespace CLI {
class App;
}

namespace simrun {

struct Simulator;

/// Declares a command's arguments. It keeps CLI11, which is slow to compile, in one file.
/// A name without dashes is positional.
class Arguments {
 public:
  Arguments(CLI::App& app, CommandUsage& usage) : app_(app), usage_(usage) {}

  void describe(const std::string& summary, const std::string& examples);

  /// `Value` is std::string or a std::vector of strings.
  template <class Value>
  void required(const std::string& name, Value& value, const std::string& help);

  /// `Value` may also be a std::optional of std::int64_t or double. `placeholder` stands for the
  /// value in the help, as "N" does in "--jobs N".
  template <class Value>
  void optional(const std::string& name, Value& value, const std::string& placeholder,
                const std::string& help);

  void flag(const std::string& name, bool& value, const std::string& help);

  /// Has shells offer these words for the argument that was declared last.
  void offer(const auto& words) {
    usage_.arguments.back().choices.assign(words.begin(), words.end());
  }

 private:
  CLI::App& app_;
  CommandUsage& usage_;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Arguments& arguments) = 0;

  /// May throw InputError or SystemError.
  virtual Exit execute(const Simulator& simulator) = 0;
};

struct NamedCommand {
  std::string name;
  std::unique_ptr<Command> command;
};

std::vector<NamedCommand> all_commands();

/// Returns what all commands declare.
ProgramUsage program_usage();

}  // namespace simrun
