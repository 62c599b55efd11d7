// What a command is. Each is one file in commands/, which gives it its name.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace simrun {

struct Simulator;

enum class Exit : std::uint8_t {
  Fine = 0,
  Failed = 1,      ///< a check failed, runs differ, or a case failed
  BadInput = 2,    ///< or bad usage
  Unfinished = 3,  ///< the disk, or a signal
};

/// Declares a command's arguments. It keeps CLI11, which is slow to compile, in one file.
/// A name without dashes is positional.
class Arguments {
 public:
  explicit Arguments(CLI::App& app) : app_(app) {}

  void describe(const std::string& summary, const std::string& examples);

  /// For std::string, and for a std::vector of them.
  template <class Value>
  void required(const std::string& name, Value& value, const std::string& help);

  /// For those, and for std::optional of std::int64_t or double. `placeholder` is "N" or the like.
  template <class Value>
  void optional(const std::string& name, Value& value, const std::string& placeholder,
                const std::string& help);

  void flag(const std::string& name, bool& value, const std::string& help);

 private:
  CLI::App& app_;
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

}  // namespace simrun
