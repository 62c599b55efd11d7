#include "cli/help/completion.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/fields/value.hpp"
#include "engine/input/key_path.hpp"
#include "engine/scenario/schema.hpp"

namespace simrun {
namespace {

const CommandUsage* find_command(const ProgramUsage& program, std::string_view name) {
  const auto found = std::ranges::find(program.commands, name, &CommandUsage::name);
  return found == program.commands.end() ? nullptr : &*found;
}

const ArgumentUsage* find_option_with_value(const CommandUsage& command, std::string_view name) {
  const auto found = std::ranges::find_if(command.arguments, [&](const ArgumentUsage& argument) {
    return !argument.placeholder.empty() && std::ranges::count(argument.names, name) > 0;
  });
  return found == command.arguments.end() ? nullptr : &*found;
}

// Returns the argument to which the word after `before` gives a value, or null if there is none.
const ArgumentUsage* awaited_argument(const CommandUsage& command,
                                      std::span<const std::string> before) {
  std::size_t position = 0;
  const ArgumentUsage* option = nullptr;
  for (const std::string& word : before) {
    if (option == nullptr && !word.starts_with('-')) ++position;
    option = option == nullptr ? find_option_with_value(command, word) : nullptr;
  }
  if (option != nullptr) return option;
  for (const ArgumentUsage& argument : command.arguments) {
    if (argument.is_option()) continue;
    if (position == 0 || argument.is_list) return &argument;
    --position;
  }
  return nullptr;
}

// Placeholders for paths are written as OUT, DIR or FILE, or with an ending, as in NAME.toml.
bool takes_path(const ArgumentUsage& argument) {
  if (!argument.is_option()) return argument.choices.empty();
  const std::string& word = argument.placeholder;
  return word == "OUT" || word == "DIR" || word == "FILE" || word.find('.') != std::string::npos;
}

class Completion {
 public:
  explicit Completion(std::string_view typed) : typed_(typed) {}

  void offer(std::string_view word, std::string_view description) {
    if (word.starts_with(typed_)) lines_ += fmt::format("{}\t{}\n", word, description);
  }

  void offer_files() { has_files_ = true; }

  void offer_options(const CommandUsage& command) {
    for (const ArgumentUsage& argument : command.arguments) {
      if (argument.is_option()) offer(argument.names.back(), argument.help);
    }
    offer("--help", "Print the options and some examples");
  }

  void offer_values(const ArgumentUsage& argument, const Schema& schema) {
    for (const std::string& choice : argument.choices) offer(choice, "");
    if (takes_path(argument)) offer_files();
    if (argument.placeholder == "KEY=VALUE") offer_keys(schema);
  }

  [[nodiscard]] std::string answer() const { return (has_files_ ? "files\n" : "words\n") + lines_; }

 private:
  // There are hundreds of keys, so a table's are offered only once its name has been typed.
  void offer_keys(const Schema& schema) {
    for (const TableSpec& table : schema.tables) {
      if (named_entries(*table.type) != nullptr) continue;  // the user names its keys
      if (!table.info.name.empty() && typed_.find('.') == std::string_view::npos) {
        offer(fmt::format("{}.", table.info.name), table.info.meaning);
        continue;
      }
      for (const Field& field : table.type->fields) {
        if (is_count(*table.type, field)) continue;
        offer(member_path(table.info.name, field.name) + "=", field.meaning);
      }
    }
  }

  std::string_view typed_;
  std::string lines_;
  bool has_files_ = false;
};

}  // namespace

std::string complete(const ProgramUsage& program, const Schema& schema,
                     std::span<const std::string> words) {
  const std::string_view typed = words.empty() ? std::string_view() : words.back();
  std::span<const std::string> before = words.first(words.empty() ? 0 : words.size() - 1);
  Completion completion(typed);
  const CommandUsage* command = before.empty() ? nullptr : find_command(program, before[0]);
  if (command != nullptr) {
    before = before.subspan(1);
  } else {
    command = find_command(program, "run");  // `simrun FILE` is short for `simrun run FILE`
  }
  if (words.size() <= 1) {
    for (const CommandUsage& each : program.commands) completion.offer(each.name, each.summary);
    if (typed.starts_with('-')) completion.offer("--version", "Print the version");
    if (typed.empty()) return completion.answer();  // files would bury the commands
  }
  const ArgumentUsage* awaited = awaited_argument(*command, before);
  if (awaited != nullptr && (awaited->is_option() || !typed.starts_with('-'))) {
    completion.offer_values(*awaited, schema);
  } else {
    completion.offer_options(*command);
  }
  return completion.answer();
}

}  // namespace simrun
