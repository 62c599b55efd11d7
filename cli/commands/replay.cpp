#include "cli/logs/replay.hpp"

#include <fmt/core.h>

#include "cli/console/output_path.hpp"
#include "cli/logs/open_log.hpp"
#include "engine/core/error.hpp"

namespace simrun {
namespace {

class ReplayCommand final : public Command {
  void declare(Arguments& arguments) override {
    arguments.describe("Run again from a log alone, and verify its digest",
                       "  simrun replay results/ramp.h5\n"
                       "  simrun replay results/ramp.h5 -o again.h5\n"
                       "  simrun replay results/cooling_sweep.h5 --case 17");
    arguments.required("FILE", file_, "A run's or a sweep's file");
    arguments.optional("-o,--output", output_, "OUT.h5", "Keep the new log");
    arguments.optional("--case", case_, "K",
                       "Only case K of a sweep, logged to results/<name>.case-K.h5 or -o");
  }

  Exit execute(const Simulator& simulator) override {
    const StoredLog log = open_log(file_);
    if (case_) {
      check_case(log.header(), *case_);
      return replay_case(simulator, log, *case_, output(log, fmt::format(".case-{}.h5", *case_)));
    }
    const auto replay = log.header().is_sweep ? replay_sweep : replay_run;
    return replay(simulator, log, output_.empty() ? "" : output(log, ".h5"));
  }

  void check_case(const LogHeader& header, std::int64_t index) const {
    if (!header.is_sweep) throw InputError("--case needs a sweep, but " + file_ + " holds a run");
    if (header.cases == 0) throw InputError(file_ + " holds no cases");
    if (index < 0 || static_cast<std::size_t>(index) >= header.cases) {
      throw InputError(fmt::format("--case must be from 0 to {}", header.cases - 1));
    }
  }

  [[nodiscard]] std::filesystem::path output(const StoredLog& log, std::string_view suffix) const {
    std::filesystem::path path = prepare_output(output_, log.header().name, suffix);
    refuse_to_replace(log, path);
    return path;
  }

  std::string file_;
  std::string output_;
  std::optional<std::int64_t> case_;
};

}  // namespace

std::unique_ptr<Command> replay_command() { return std::make_unique<ReplayCommand>(); }

}  // namespace simrun
