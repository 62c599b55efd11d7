#include "engine/store/case_logs.hpp"

#include <charconv>

#include "engine/core/atomic_file.hpp"
#include "engine/store/provenance.hpp"
#include "engine/store/run_to_file.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

constexpr Tick trial_ticks = 65'536;
constexpr std::size_t length_probes = 31;
constexpr double clearly_more = 1.25;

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

// Logs the start of one case and scales its size up, so that the [log] settings, the messages and
// the compression all count.
double bytes_per_log(const SweepPlan& plan, const fs::path& output, const std::atomic<bool>& stop) {
  struct Trial {
    double bytes;
    double ticks;
  };
  const AtomicFile scratch(output);
  const auto trial = [&](Tick last_tick) {
    const FinishedRun run = run_to_file(plan.simulator(), plan.sample(), scratch.temporary(), stop,
                                        {.last_tick = last_tick});
    const auto bytes = static_cast<double>(fs::file_size(run.log));
    fs::remove(run.log);
    return Trial{bytes, static_cast<double>(std::max<Tick>(run.outcome.ticks, 1))};
  };
  const double empty_bytes = trial(0).bytes;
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
          folder / fmt::format("case-{}.{}.h5", index, name_of(RunStatus::Failed))};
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

LogSpace estimate_log_space(const SweepPlan& plan, const fs::path& output, std::size_t cases,
                            const std::atomic<bool>& stop) {
  const fs::path folder = logs_folder(output);
  const double needed = bytes_per_log(plan, output, stop) * static_cast<double>(cases);
  const fs::path disk = fs::exists(folder) ? folder : fs::absolute(folder).parent_path();
  const auto free = static_cast<double>(fs::space(disk).available);
  // Logs of an earlier sweep make room as they are replaced.
  return {needed, free,
          needed > clearly_more * free && needed > clearly_more * (free + bytes_in(folder))};
}

void write_case_log(const SweepPlan& plan, const fs::path& output, std::size_t index,
                    const std::atomic<bool>& stop) {
  const auto names = log_names(output, index);
  fs::path written;
  if (const std::optional<Scenario> scenario = valid_case(plan, index)) {
    written =
        run_to_file(plan.simulator(), *scenario, names[0], stop, {.keeps_log_if_stopped = false})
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
