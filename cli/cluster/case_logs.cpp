#include "cli/cluster/case_logs.hpp"

#include <charconv>

#include "cli/cluster/provenance.hpp"
#include "cli/console/console.hpp"
#include "cli/console/single_run.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

constexpr Tick trial_ticks = 65'536;
constexpr std::size_t length_probes = 31;
constexpr double clearly_more = 1.25;

std::string describe_bytes(double bytes) {
  for (const char* unit : {"kB", "MB", "GB", "TB"}) {
    bytes /= 1000;
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
  }
  return fmt::format("{:.0f} TB", bytes);
}

std::optional<Scenario> valid_case(const SweepPlan& plan, std::size_t index) {
  try {
    return plan.compile_case(index);
  } catch (const InputError&) {
    return {};  // the sweep's file gives the reason
  }
}

double mean_ticks(const SweepPlan& plan) {
  auto sum = static_cast<double>(plan.sample().ticks());
  double count = 1;
  for (std::size_t probe = 1; probe <= length_probes; ++probe) {
    if (const auto scenario = valid_case(plan, probe * (plan.cases() - 1) / length_probes)) {
      sum += static_cast<double>(scenario->ticks());
      ++count;
    }
  }
  return sum / count;
}

// Measured on the start of one case, so that [log] settings, messages and compression all count.
double bytes_per_log(const SweepPlan& plan, const fs::path& output) {
  const AtomicFile scratch(output);
  const auto trial = [&](Tick last_tick) {
    const FinishedRun run = run_logged(plan.simulator(), plan.sample(), scratch.temporary(),
                                       {.last_tick = last_tick, .shows_progress = false});
    const auto bytes = static_cast<double>(fs::file_size(run.log));
    fs::remove(run.log);
    return std::pair(bytes, static_cast<double>(std::max<Tick>(run.outcome.ticks, 1)));
  };
  const double empty_bytes = trial(0).first;
  const auto [bytes, ticks] = trial(trial_ticks);
  return empty_bytes + (bytes - empty_bytes) * mean_ticks(plan) / ticks;
}

double bytes_in(const fs::path& folder) {
  double bytes = 0;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::uintmax_t size = entry.file_size(error);
    if (!error) bytes += static_cast<double>(size);
  }
  return bytes;
}

// A case's log has the first name if it ran to its end, and the second if it broke down.
std::array<fs::path, 2> log_names(const fs::path& output, std::size_t index) {
  const fs::path folder = logs_folder(output);
  return {folder / fmt::format("case-{}.h5", index),
          folder / fmt::format("case-{}.{}.h5", index, name_of(Status::Failed))};
}

bool has_case_log(const SweepPlan& plan, const fs::path& output, std::size_t index) {
  const auto [complete, failed] = log_names(output, index);
  const std::optional<Scenario> scenario = valid_case(plan, index);
  if (!fs::exists(complete)) {
    return scenario ? is_made_from(failed, *scenario->source) : !fs::exists(failed);
  }
  return scenario && !fs::exists(failed) && is_made_from(complete, *scenario->source);
}

}  // namespace

fs::path logs_folder(const fs::path& output) {
  return output.extension() == ".h5" ? fs::path(output).replace_extension(".logs")
                                     : fs::path(output.string() + ".logs");
}

void announce_logs(const SweepPlan& plan, const fs::path& output, std::size_t cases) {
  if (cases == 0) return;
  const fs::path folder = logs_folder(output);
  const double needed = bytes_per_log(plan, output) * static_cast<double>(cases);
  const fs::path disk = fs::exists(folder) ? folder : fs::absolute(folder).parent_path();
  const auto free = static_cast<double>(fs::space(disk).available);
  const std::string need =
      fmt::format("the logs of {} cases need about {} of disk in {}, where {} is free", cases,
                  describe_bytes(needed), folder.string(), describe_bytes(free));
  // Logs of an earlier sweep make room as they are replaced.
  if (needed > clearly_more * free && needed > clearly_more * (free + bytes_in(folder))) {
    throw SystemError(need + "; log less with [log], or look at single cases with --case");
  }
  fmt::print(stderr, "{}\n", printable(need));
}

void write_case_log(const SweepPlan& plan, const fs::path& output, std::size_t index) {
  const auto names = log_names(output, index);
  fs::path written;
  if (const std::optional<Scenario> scenario = valid_case(plan, index)) {
    written = run_logged(plan.simulator(), *scenario, names[0],
                         {.shows_progress = false, .keeps_log_on_signal = false})
                  .log;
    if (written.empty()) return;
  }
  for (const fs::path& name : names) {
    std::error_code absent;
    if (!fs::equivalent(name, written, absent)) fs::remove(name);
  }
}

bool has_case_logs(const SweepPlan& plan, const fs::path& output, const CaseRange& cases) {
  for (std::size_t index = cases.first; index < cases.end(); ++index) {
    if (!has_case_log(plan, output, index)) return false;
  }
  return true;
}

void remove_surplus_logs(const SweepPlan& plan, const fs::path& output) {
  constexpr std::string_view prefix = "case-";
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(logs_folder(output), absent)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(prefix)) continue;
    std::size_t index = 0;
    std::from_chars(name.data() + prefix.size(), name.data() + name.size(), index);
    if (index < plan.cases()) continue;
    for (const fs::path& log : log_names(output, index)) {
      if (log == entry.path()) fs::remove(log);
    }
  }
}

}  // namespace simrun
