// The exports that can also go to standard output: CSV, and a mission's JSON lines.
#include "cli/exports/log_export.hpp"
#include "cli/exports/mission_lines.hpp"
#include "engine/store/csv_export.hpp"

namespace simrun {

void export_csv(const ExportRequest& request) {
  const LogExport source(request);
  const bool wants_run = !request.signals.empty() || !request.message.empty() || request.every_s;
  const bool is_sweep = source.log().header().is_sweep && !wants_run;
  const std::string message = source.message();
  std::vector<std::string> signals;
  if (!is_sweep) signals = source.signals_or(source.run().signal_names());
  source.write([&](const ExportStream& stream) {
    CsvWriter csv(stream.file, stream.name);
    if (is_sweep) return export_cases(source.log(), csv);
    if (!message.empty()) return export_messages(source.run(), message, csv);
    export_signals(source.run(), signals, source.every_ticks(), csv);
  });
}

void export_mission_json(const ExportRequest& request) {
  const LogExport source(request);
  const StoredLog& run = source.run();
  const std::string message = source.message();
  source.write([&](const ExportStream& stream) {
    for_each_mission_line(run, message,
                          [&](const std::string& line) { stream.write(line + '\n'); });
  });
}

}  // namespace simrun
