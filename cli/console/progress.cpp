#include "cli/console/progress.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/console/console.hpp"
#include "engine/analysis/wording/everyday.hpp"

namespace simrun {
namespace {

constexpr std::chrono::milliseconds redraw_interval{250};
constexpr std::chrono::milliseconds batch_line_interval{30'000};

}  // namespace

Progress::~Progress() {
  if (is_on_screen_) rewrite_line("");
}

ProgressCallback Progress::callback() {
  return [this](double done, double total) { show(done, total); };
}

void Progress::show(double done, double total) {
  const bool is_batch = !is_stderr_terminal();
  if (is_batch && work_ == Of::Run) return;
  const Clock::time_point now = Clock::now();
  if (done <= 0) started_at_ = shown_at_ = now;
  if (now - shown_at_ < (is_batch ? batch_line_interval : redraw_interval)) return;
  shown_at_ = now;
  const double rate = done / std::chrono::duration<double>(now - started_at_).count();
  const std::string line = fmt::format("{:.0f} of {:.0f} {}, {:.0f} a second, {} left", done, total,
                                       work_ == Of::Run ? "virtual seconds" : "cases", rate,
                                       describe_duration(std::ceil((total - done) / rate)));
  rewrite_line(is_batch ? line + '\n' : fmt::format("{:3.0f} %  {}", 100 * done / total, line));
  is_on_screen_ = !is_batch;
}

}  // namespace simrun
