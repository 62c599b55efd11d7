// How long work reports to its caller. The engine itself prints nothing and handles no signals.
#pragma once

#include <functional>
#include <string_view>

namespace simrun {

/// Receives a remark for the user about something that did not stop the work.
using WarningCallback = std::function<void(std::string_view text)>;

/// Receives how much of the work is done: seconds of virtual time for a run, and cases for a sweep.
/// Each run or sweep begins with a call in which `done` is 0.
using ProgressCallback = std::function<void(double done, double total)>;

// A callback must not be empty. These two are for callers that do not want the reports.
inline void ignore_warning(std::string_view /*text*/) {}
inline void ignore_progress(double /*done*/, double /*total*/) {}

}  // namespace simrun
