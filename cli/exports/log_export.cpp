#include "cli/exports/log_export.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <sstream>

#include "cli/console/console.hpp"
#include "cli/console/open_log.hpp"
#include "cli/console/output_path.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/error.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {
namespace {

// A name that is right but not in the log needs a reason, not another spelling.
void refuse_if_known(const StoredLog& log, const Schema& schema, const std::string& what,
                     std::string_view typed) {
  const auto refuse_if = [&](std::string_view name, std::string_view reason) {
    if (!equal_ignoring_case(name, typed)) return;
    throw InputError(fmt::format("{} holds no {} {}: {}, or [log] left it out", log.path(), what,
                                 in_quotes(name), reason));
  };
  if (what == "message") {
    for (const MessageSpec& each : schema.messages) refuse_if(each.info.name, "it was never sent");
  } else {
    for (const Quantity& each : schema.signals) refuse_if(each.name, "its model was not in use");
  }
}

// The stored name that `typed` means. `what` is "signal" or "message".
std::string stored_name(const StoredLog& log, const Schema& schema, const std::string& what,
                        std::string_view typed) {
  const std::vector<std::string> names = log.names("/" + what + "s");
  if (std::binary_search(names.begin(), names.end(), typed)) return std::string(typed);
  for (const std::string& name : names) {
    if (equal_ignoring_case(name, typed)) return name;
  }
  refuse_if_known(log, schema, what, typed);
  if (names.empty()) throw InputError(fmt::format("{} holds no {}s", log.path(), what));
  const std::vector<std::string_view> candidates(names.begin(), names.end());
  throw InputError(fmt::format("{} holds no {} {}; {}", log.path(), what, in_quotes(typed),
                               suggestion(typed, candidates)));
}

SystemError write_failure(const std::string& name) {
  return SystemError("cannot write " + name + ": " + std::generic_category().message(errno));
}

}  // namespace

void ExportStream::write(std::string_view bytes) const {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file) != bytes.size()) throw write_failure(name);
}

LogExport::LogExport(const ExportRequest& request)
    : request_(request), log_(open_log(request.input)) {
  if (log_.header().status != RunStatus::Complete) {
    print_warning(fmt::format("{} is marked as {}", log_.path(), name_of(log_.header().status)));
  }
}

const StoredLog& LogExport::run() const {
  if (!log_.header().is_sweep) return log_;
  throw InputError(
      fmt::format("{} holds a sweep, which has no signals or messages; "
                  "`{} replay --case K` makes the log of one case",
                  log_.path(), program_invocation_short_name));
}

std::vector<std::string> LogExport::signals_or(std::vector<std::string> by_default) const {
  if (request_.signals.empty()) return by_default;
  std::vector<std::string> names;
  for (const std::string& list : request_.signals) {
    std::istringstream items(list);
    for (std::string item; std::getline(items >> std::ws, item, ',');) {
      names.push_back(stored_name(run(), request_.simulator->schema, "signal", item));
    }
  }
  return names;
}

std::string LogExport::message() const {
  if (request_.message.empty()) return {};
  return stored_name(run(), request_.simulator->schema, "message", request_.message);
}

Tick LogExport::every_ticks() const { return to_ticks(request_.every_s.value_or(dt_s)); }

void LogExport::write(const std::function<void(const ExportStream&)>& fill) const {
  const std::string& output = request_.output;
  if (output.empty() || output == "-") return fill({stdout, "to standard output"});
  refuse_to_replace(log_, output);
  AtomicFile file(prepare_output(output, log_.header().name, request_.ending));
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.temporary().c_str(), "wb"),
                                                         std::fclose);
  if (!stream) throw write_failure(output);
  fill({stream.get(), output});
  if (std::fclose(stream.release()) != 0) throw write_failure(output);
  fmt::print("wrote {}\n", printable(file.commit().string()));
}

}  // namespace simrun
