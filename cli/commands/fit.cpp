#include <fmt/core.h>

#include <array>

#include "cli/commands/fit/subject.hpp"
#include "cli/console/console.hpp"
#include "cli/console/output_path.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun {
namespace {

class FitCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Fit a battery cell to cycler logs, and write it as a fragment",
                       "  simrun fit battery warm.csv cold.csv -o cell.toml\n"
                       "  simrun fit battery log.csv --current I --current-unit mA --ambient 23\n"
                       "  simrun report cell.fit.h5");
    arguments.required("WHAT", subject_, "What to fit: battery");
    arguments.required("LOG", request_.logs,
                       "Tables of time, current, voltage and perhaps temperature");
    arguments.optional("-o,--output", output_, "CELL.toml",
                       "The fragment; else results/cell.toml. CELL.fit.h5 goes beside it");
    for (const auto& subject : subjects_) subject->declare(arguments);
    arguments.flag("--hold-out", request_.holds_out,
                   "Keep each log's last discharge out, to validate on");
    arguments.optional("--credit", request_.credit, "TEXT",
                       "Whose data these are, for the fragment");
  }

  Exit execute(const Simulator& simulator) override {
    FitSubject& subject = chosen_subject();
    request_.fragment = fragment_path(subject.default_stem());
    request_.record = std::filesystem::path(request_.fragment).replace_extension(".fit.h5");
    const std::string findings = subject.execute(simulator, request_);
    fmt::print("{}\nwrote {}\nwrote {}\n", findings, printable(request_.fragment.string()),
               printable(request_.record.string()));
    return Exit::Fine;
  }

  FitSubject& chosen_subject() {
    std::string forms;
    for (const auto& subject : subjects_) {
      if (subject->name() == subject_) return *subject;
      forms +=
          fmt::format("{}`simrun fit {} LOG.csv...`", forms.empty() ? "" : " or ", subject->name());
    }
    throw InputError(fmt::format("cannot fit {}; write {}", in_quotes(subject_), forms));
  }

  [[nodiscard]] std::filesystem::path fragment_path(const std::string& stem) const {
    std::filesystem::path path = prepare_output(output_, stem, ".toml");
    std::error_code absent;
    if (lower_case(path.extension().string()) != ".toml" || is_directory(path, absent)) {
      throw InputError(fmt::format("{}: the fragment must be a .toml file", path.string()));
    }
    for (const std::string& file : request_.logs) {
      if (!equivalent(path, file, absent)) continue;
      throw InputError(fmt::format("{} is one of the logs; name another file", path.string()));
    }
    return path;
  }

  std::array<std::unique_ptr<FitSubject>, 1> subjects_{battery_subject()};
  std::string subject_;
  std::string output_;
  FitRequest request_;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace simrun
