#include <fmt/core.h>

#include "cli/commands/command.hpp"
#include "cli/console/console.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/data_folder.hpp"
#include "engine/core/error.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

class InitCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Write a commented starter scenario: a robot on a shift, with a charger",
                       "  simrun init\n  simrun init scenarios/first_drive.toml --basic");
    arguments.optional("FILE", file_, "", "A file or a folder/ for it; else scenario.toml");
    arguments.flag("--basic", is_basic_, "A minute's drive of a vehicle without mass, by events");
  }

  Exit execute(const Simulator& /*simulator*/) override {
    std::error_code unknown;
    fs::path path = file_;
    if (!path.has_filename() || fs::is_directory(path, unknown)) path /= "scenario.toml";
    if (fs::exists(fs::symlink_status(path, unknown))) {
      throw InputError(path.string() + " exists already; name another file");
    }
    const fs::path examples = data_folder() / "scenarios";
    write_atomically(path,
                     read_file(examples / (is_basic_ ? "starter.toml" : "warehouse_sizing.toml")));
    fmt::print("wrote {}\nmore examples are in {}\n", printable(path.string()), examples.string());
    return Exit::Fine;
  }

  std::string file_;
  bool is_basic_ = false;
};

}  // namespace

std::unique_ptr<Command> init_command() { return std::make_unique<InitCommand>(); }

}  // namespace simrun
