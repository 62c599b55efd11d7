#include <fmt/core.h>

#include <array>

#include "cli/commands/command.hpp"
#include "cli/commands/fit/subject.hpp"
#include "cli/console/console.hpp"
#include "cli/console/output_path.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun {
namespace {

class FitCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Fit a cell to cycler logs or a vehicle to trips, as a fragment",
                       "  simrun fit battery warm.csv cold.csv -o cell.toml\n"
                       "  simrun fit battery log.csv --current I --current-unit mA --ambient 23\n"
                       "  simrun fit vehicle trips/*.csv --base van.toml -o fitted.toml\n"
                       "  simrun report cell.fit.h5");
    arguments.required("WHAT", subject_, "What to fit: battery or vehicle");
    arguments.offer(subject_names());
    arguments.required("LOG", request_.logs,
                       "Tables of time, current and voltage; for a vehicle, of speed and power");
    arguments.optional("-o,--output", output_, "NAME.toml",
                       "The fragment; else in results/. NAME.fit.h5 goes beside it");
    declare_columns(arguments);
    arguments.flag("--hold-out", request_.holds_out,
                   "Keep the last trip, or each log's last discharge, out of the fit");
    arguments.optional("--credit", request_.credit, "TEXT",
                       "Whose data these are, for the fragment");
    for (const auto& subject : subjects_) {
      for (const FitOption& option : subject->options()) {
        const auto add = [&](auto* value) {
          arguments.optional(option.flag, *value, option.placeholder, option.help);
        };
        std::visit(add, option.value);
      }
    }
  }

  void declare_columns(Arguments& arguments) {
    const auto column = [&](const std::string& name, ColumnChoice& choice, const std::string& units,
                            const std::string& remark = "") {
      arguments.optional("--" + name, choice.heading, "COLUMN", "The column of " + name + remark);
      arguments.optional("--" + name + "-unit", choice.unit, "UNIT", units);
    };
    fit::LogColumns& columns = request_.columns;
    column("time", columns.time, "s, ms, min or h");
    column("current", columns.current, "A or mA");
    column("voltage", columns.voltage, "V or mV");
    column("temperature", columns.temperature, "degC, degF or K",
           " of the cell, or of a vehicle's air; or none");
    arguments.optional("--sheet", columns.sheet, "NAME", "The sheet of an xlsx file");
    arguments.optional("--discharge", sign_, "SIGN", "Its current is positive, or negative");
    arguments.offer(name_list("positive", "negative"));
    arguments.optional("--ambient", request_.ambients, "DEGC",
                       "Once, or once for each log; else from the logs");
  }

  Exit execute(const Simulator& simulator) override {
    FitSubject& subject = chosen_subject();
    for (const auto& other : subjects_) {
      if (other.get() != &subject) refuse_options_of(*other);
    }
    request_.columns.sign = sign();
    request_.fragment = fragment_path(subject.default_stem());
    request_.record = std::filesystem::path(request_.fragment).replace_extension(".fit.h5");
    const std::string findings = subject.execute(simulator, request_);
    fmt::print("{}\nwrote {}\nwrote {}\n", findings, printable(request_.fragment.string()),
               printable(request_.record.string()));
    return Exit::Fine;
  }

  static void refuse_options_of(FitSubject& other) {
    for (const FitOption& option : other.options()) {
      if (std::visit([](const auto* value) { return value->empty(); }, option.value)) continue;
      throw InputError(fmt::format("{} belongs to `simrun fit {}`", option.flag, other.name()));
    }
  }

  [[nodiscard]] fit::DischargeSign sign() const {
    if (sign_.empty()) return fit::DischargeSign::Detect;
    if (equal_ignoring_case(sign_, "positive")) return fit::DischargeSign::Positive;
    if (equal_ignoring_case(sign_, "negative")) return fit::DischargeSign::Negative;
    throw InputError("--discharge must be positive or negative, not " + in_quotes(sign_));
  }

  [[nodiscard]] std::vector<std::string_view> subject_names() const {
    std::vector<std::string_view> names;
    names.reserve(subjects_.size());
    for (const auto& subject : subjects_) names.push_back(subject->name());
    return names;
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

  std::array<std::unique_ptr<FitSubject>, 2> subjects_{battery_subject(), vehicle_subject()};
  std::string subject_;
  std::string output_;
  std::string sign_;
  FitRequest request_;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace simrun
