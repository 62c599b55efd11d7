#include "cli/console/shell.hpp"

namespace simrun {

std::string shell_quoted(std::string_view word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_@%+=:,./-";
  const bool is_plain = !word.empty() && word.find_first_not_of(plain) == std::string_view::npos;
  if (is_plain && !word.starts_with('=')) return std::string(word);  // zsh expands `=name`
  std::string quoted = "'";
  for (const char letter : word) {
    if (letter == '\'') {
      quoted += R"('\'')";
    } else {
      quoted += letter;
    }
  }
  return quoted + "'";
}

}  // namespace simrun
