#include "cli/commands/command_line.hpp"

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include <csignal>
#include <filesystem>
#include <sstream>

#include "cli/commands/command.hpp"
#include "cli/console/console.hpp"
#include "cli/help/completion.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/core/version.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {
namespace {

// Declares the program and its commands to `app`, and returns the same as data.
ProgramUsage declare_program(CLI::App& app, const std::vector<NamedCommand>& commands) {
  ProgramUsage usage{
      .summary = "A deterministic simulator for battery-electric ground vehicles",
      .examples =
          "  simrun scenarios/ramp.toml        short for `simrun run`\n"
          "  simrun sweep scenarios/cooling_sweep.toml\n"
          "  simrun run --help                 each command has examples of its own",
      .exit_statuses =
          "0 fine; 1 a check or case failed, or runs differ; 2 bad input; 3 could not finish."};
  app.name("simrun");
  app.description(usage.summary + ".");
  app.set_version_flag("--version", fmt::format("simrun {}", version()));
  app.require_subcommand(1);
  for (const auto& [name, command] : commands) {
    Arguments arguments(*app.add_subcommand(name), usage.commands.emplace_back(CommandUsage{name}));
    command->declare(arguments);
  }
  app.footer(fmt::format("Examples:\n{}\n\nExit status: {}", usage.examples, usage.exit_statuses));
  return usage;
}

template <class Value>
constexpr bool is_list = std::is_same_v<Value, std::vector<std::string>>;

std::vector<std::string> split_names(const std::string& names) {
  std::vector<std::string> each;
  std::istringstream stream(names);
  for (std::string name; std::getline(stream, name, ',');) each.push_back(name);
  return each;
}

// `simrun FILE` means `simrun run FILE`, but a mistyped command is not taken for a file.
std::vector<std::string> with_command(std::vector<std::string> words,
                                      const std::vector<NamedCommand>& commands) {
  std::vector<std::string_view> names;
  names.reserve(commands.size());
  for (const NamedCommand& command : commands) names.emplace_back(command.name);
  if (words.empty()) return words;
  const std::string& first = words[0];
  if (first == "help") words[0] = "--help";
  if (first == "-h" || first == "--help" || first == "--version" ||
      std::find(names.begin(), names.end(), first) != names.end()) {
    return words;
  }
  std::error_code unknown;
  if (first.find_first_of("./-") == std::string::npos && !std::filesystem::exists(first, unknown)) {
    throw InputError(
        fmt::format("no command or file {}; {}", in_quotes(first), suggestion(first, names)));
  }
  words.insert(words.begin(), "run");
  return words;
}

Exit dispatch(const Simulator& simulator, std::vector<std::string> words) {
  CLI::App app;
  const std::vector<NamedCommand> commands = all_commands();
  const ProgramUsage usage = declare_program(app, commands);
  if (words.empty()) {
    fmt::print(stderr, "{}", app.help());
    return Exit::BadInput;
  }
  // A shell passes a line that is half typed, so it must not reach the parser.
  if (words[0] == "--complete") {
    fmt::print("{}", complete(usage, simulator.schema, std::span(words).subspan(1)));
    return Exit::Fine;
  }
  words = with_command(std::move(words), commands);
  std::reverse(words.begin(), words.end());  // as CLI11 wants them
  try {
    app.parse(std::move(words));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) throw InputError(fmt::format("{}; see --help", error.what()));
    app.exit(error);
    return Exit::Fine;
  }
  const auto chosen = std::find_if(commands.begin(), commands.end(), [&](const NamedCommand& c) {
    return app.got_subcommand(c.name);
  });
  return chosen->command->execute(simulator);
}

}  // namespace

ProgramUsage program_usage() {
  const std::vector<NamedCommand> commands = all_commands();
  CLI::App app;
  return declare_program(app, commands);
}

void Arguments::describe(const std::string& summary, const std::string& examples) {
  app_.description(summary);
  app_.footer("Examples:\n" + examples);
  usage_.summary = summary;
  usage_.examples = examples;
}

template <class Value>
void Arguments::required(const std::string& name, Value& value, const std::string& help) {
  app_.add_option(name, value, help)->type_name("")->required();
  usage_.arguments.push_back({{name}, "", help, true, is_list<Value>});
}

template <class Value>
void Arguments::optional(const std::string& name, Value& value, const std::string& placeholder,
                         const std::string& help) {
  CLI::Option* option = app_.add_option(name, value, help)->type_name(placeholder);
  if (name.starts_with('-')) option->allow_extra_args(false);
  usage_.arguments.push_back({split_names(name), placeholder, help, false, is_list<Value>});
}

void Arguments::flag(const std::string& name, bool& value, const std::string& help) {
  app_.add_flag(name, value, help);
  usage_.arguments.push_back({split_names(name), "", help});
}

using Word = const std::string&;
template void Arguments::required(Word, std::string&, Word);
template void Arguments::required(Word, std::vector<std::string>&, Word);
template void Arguments::optional(Word, std::string&, Word, Word);
template void Arguments::optional(Word, std::vector<std::string>&, Word, Word);
template void Arguments::optional(Word, std::optional<std::int64_t>&, Word, Word);
template void Arguments::optional(Word, std::optional<double>&, Word, Word);

int run_command_line(const Simulator& simulator, int argc, const char* const* argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit then reads like a full disk
  Exit status = Exit::Unfinished;
  try {
    status = dispatch(simulator, {argv + 1, argv + argc});
    if (std::fflush(stdout) != 0) throw SystemError("cannot write to standard output");
  } catch (const InputError& error) {
    print_error(error.what());
    status = Exit::BadInput;
  } catch (const std::logic_error& error) {
    print_error(fmt::format("a bug in simrun or in a model: {}", error.what()));
    status = Exit::Unfinished;
  } catch (const std::exception& error) {
    print_error(error.what());
    status = Exit::Unfinished;
  }
  return static_cast<int>(status);
}

}  // namespace simrun
