#include "cli/console/replay_report.hpp"

#include <fmt/core.h>

#include "cli/console/console.hpp"
#include "cli/console/differences.hpp"
#include "engine/core/version.hpp"

namespace simrun {
namespace {

void print_version_change(const StoredLog& log) {
  if (log.header().simrun_version == version()) return;
  fmt::print("the log was written by simrun {}; this is simrun {}\n",
             printable(log.header().simrun_version), version());
}

}  // namespace

Exit report_replay(const StoredLog& log, const ReplayResult& replay) {
  const auto& [digest, comparison, written] = replay;
  const LogHeader& header = log.header();
  const bool is_verified = replay.reproduces(log);
  if (is_verified) {
    fmt::print(
        "{}: reproduced {} {}{}, digest {}\n", printable(header.name),
        header.is_sweep ? static_cast<Tick>(header.cases) : header.ticks,
        header.is_sweep ? "cases" : "ticks",
        header.status == RunStatus::Complete ? "" : fmt::format(" ({})", name_of(header.status)),
        digest);
  } else if (digest == header.digest) {
    fmt::print("{}: the stored data no longer match the digest, which the replay reproduces\n",
               printable(log.path()));
  } else {
    fmt::print("{}: the replay differs: digest {} in the log against {}\n", printable(log.path()),
               printable(header.digest), digest);
    if (comparison.agrees()) fmt::print("they agree in all that the log holds\n");
  }
  if (!is_verified) {
    print_differences(comparison, header.is_sweep);
    print_version_change(log);
  }
  if (!written.empty()) fmt::print("wrote {}\n", printable(written.string()));
  return is_verified ? Exit::Fine : Exit::Failed;
}

Exit report_case_replay(const StoredLog& sweep, std::size_t index,
                        std::span<const std::string> differences) {
  if (differences.empty()) {
    fmt::print("reproduced case {} of {}\n", index, printable(sweep.path()));
    return Exit::Fine;
  }
  print_list(fmt::format("the row of case {} differs from the replay", index), differences);
  print_version_change(sweep);
  return Exit::Failed;
}

}  // namespace simrun
