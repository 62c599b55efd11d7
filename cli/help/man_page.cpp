#include "cli/help/man_page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/version.hpp"

namespace simrun {
namespace {

// Without these escapes, roff would print typographic dashes and quotes, which no shell accepts,
// and would take a line that begins with a dot for a request.
std::string roff_text(std::string_view plain) {
  std::string text;
  for (const char c : plain) {
    if (c == '.' && (text.empty() || text.back() == '\n')) text += "\\&";
    text += c == '\\'   ? "\\e"
            : c == '-'  ? "\\-"
            : c == '\'' ? "\\(aq"
            : c == '`'  ? "\\(ga"
                        : std::string(1, c);
  }
  return text;
}

std::string roff_examples(std::string_view examples) {
  return fmt::format(".PP\n.EX\n{}\n.EE\n", roff_text(examples));
}

std::string roff_argument(const ArgumentUsage& argument) {
  const std::string names = roff_text(fmt::format("{}", fmt::join(argument.names, ", ")));
  if (!argument.is_option())
    return fmt::format("\\fI{}\\fR{}", names, argument.is_list ? "..." : "");
  if (argument.placeholder.empty()) return fmt::format("\\fB{}\\fR", names);
  return fmt::format("\\fB{}\\fR \\fI{}\\fR", names, roff_text(argument.placeholder));
}

std::string roff_synopsis(const CommandUsage& command) {
  std::string text = fmt::format("\\fBsimrun {}\\fR", roff_text(command.name));
  for (const ArgumentUsage& argument : command.arguments) {
    if (argument.is_option()) continue;
    text +=
        argument.is_required ? " " + roff_argument(argument) : " [" + roff_argument(argument) + "]";
  }
  const bool has_options = std::ranges::any_of(command.arguments, &ArgumentUsage::is_option);
  return text + (has_options ? " [\\fIOPTION\\fR]..." : "");
}

std::string roff_command(const CommandUsage& command) {
  std::string text =
      fmt::format(".SS simrun {}\n{}.\n", roff_text(command.name), roff_text(command.summary));
  for (const ArgumentUsage& argument : command.arguments) {
    text += fmt::format(".TP\n{}\n{}\n", roff_argument(argument), roff_text(argument.help));
  }
  return text + roff_examples(command.examples);
}

}  // namespace

std::string man_page(const ProgramUsage& program) {
  // The page has no date, so that every build of a release gives the same bytes.
  std::string page = fmt::format(
      ".TH SIMRUN 1 \"\" \"simrun {}\" \"User Commands\"\n.nh\n.ad l\n.SH NAME\nsimrun \\- {}\n"
      ".SH SYNOPSIS\n",
      version(), roff_text(program.summary));
  for (const CommandUsage& command : program.commands) page += roff_synopsis(command) + "\n.br\n";
  page +=
      "\\fBsimrun \\-\\-help\\fR | \\fB\\-\\-version\\fR\n"
      ".SH DESCRIPTION\n"
      "A scenario is a TOML file that describes a vehicle, what it is to do, and the checks that "
      "it must pass.\nsimrun runs it, says what happened, and logs every signal to an HDF5 file.\n"
      "The same scenario gives the same result on every run.\n"
      "\\fBsimrun init\\fR writes a commented scenario to start from.\n" +
      roff_examples(program.examples) + ".SH COMMANDS\n";
  for (const CommandUsage& command : program.commands) page += roff_command(command);
  return page + ".SH EXIT STATUS\n" + roff_text(program.exit_statuses) +
         "\n.SH FILES\nThese are below the prefix of the installation, such as \\fI/usr\\fR.\n"
         ".TP\n.I share/doc/simrun/README.md\nThe start of the manual.\n"
         ".TP\n.I share/simrun/scenarios/\nCommented examples.\n";
}

}  // namespace simrun
