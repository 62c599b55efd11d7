#include "cli/command.hpp"

namespace simrun {

std::unique_ptr<Command> run_command();
std::unique_ptr<Command> check_command();
std::unique_ptr<Command> sweep_command();
std::unique_ptr<Command> reference_command();

std::vector<NamedCommand> all_commands() {
  std::vector<NamedCommand> commands;
  commands.push_back({"run", run_command()});
  commands.push_back({"check", check_command()});
  commands.push_back({"sweep", sweep_command()});
  commands.push_back({"reference", reference_command()});
  return commands;
}

}  // namespace simrun
