// Whole runs and sweeps. They work without the GIL, and take it now and then to report.
#include <chrono>
#include <future>

#include "cli/console/output_path.hpp"
#include "cli/library/model_warnings.hpp"
#include "cli/python/module.hpp"
#include "engine/store/run_to_file.hpp"
#include "engine/store/sweep_to_file.hpp"
#include "engine/sweep/cpu_quota.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun::python {
namespace {

// Lets Python see progress and signals, on the thread that called. If Python raises an exception,
// it stops the work, which can then save what it has.
class Reporter {
 public:
  static constexpr std::chrono::milliseconds interval{50};

  explicit Reporter(const py::object& on_progress) : on_progress_(on_progress) {}

  /// Precondition: the caller does not hold the GIL.
  void report(double done, double total) {
    if (stop || Clock::now() < reported_at_ + interval) return;
    const py::gil_scoped_acquire locked;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      on_progress_(done, total);
    } catch (const py::error_already_set&) {
      raised_ = std::current_exception();
      stop = true;
    }
    reported_at_ = Clock::now();
  }

  void raise_if_stopped() const {
    if (raised_) std::rethrow_exception(raised_);
  }

  std::atomic<bool> stop = false;

 private:
  using Clock = std::chrono::steady_clock;

  const py::object& on_progress_;
  Clock::time_point reported_at_ = Clock::now();
  std::exception_ptr raised_;
};

py::dict run_scenario(const Scenario& scenario, const std::string& log,
                      const py::object& on_progress) {
  Reporter reporter(on_progress);
  ModelWarnings warnings;
  FinishedRun finished;
  {
    const py::gil_scoped_release unlocked;
    finished = run_to_file(
        simulator(), scenario, log.empty() ? "" : prepare_output(log, scenario), reporter.stop,
        {.listeners = {&warnings},
         .on_progress = [&](double done, double total) { reporter.report(done, total); }});
  }
  reporter.raise_if_stopped();
  py::dict result = to_python(finished.outcome, scenario);
  result["log"] = py::bytes(finished.log.string());
  result["warnings"] = py::list();
  for (const std::string& line : warnings.take())
    result["warnings"].attr("append")(to_python(line));
  return result;
}

// The sweep gets a thread of its own, as only Python's main thread can notice Ctrl-C.
void run_plan(const SweepPlan& plan, const SweepFileOptions& options, bool is_resumable,
              Reporter& reporter, Warnings& warnings) {
  const py::gil_scoped_release unlocked;
  std::atomic<double> done = 0;
  std::atomic<double> total = static_cast<double>(plan.cases());
  const auto note = [&](double cases, double of_cases) {
    done = cases;
    total = of_cases;
  };
  std::future<void> work = std::async(std::launch::async, [&] {
    if (is_resumable) {
      ResumableSweep(plan, options, [&](std::string_view text) { warnings.emplace_back(text); })
          .write_file(
              reporter.stop, [](const Block& /*block*/) {}, note);
    } else {
      sweep_to_file(plan, options.output, plan.cases(), options.run.threads, reporter.stop, note);
    }
  });
  while (work.wait_for(Reporter::interval) != std::future_status::ready) {
    reporter.report(done, total);
  }
  work.get();
}

void sweep_draft(const Draft& draft, const std::string& output, bool is_resumable,
                 std::size_t threads, const py::object& on_progress) {
  const SweepPlan plan = [&] {
    const py::gil_scoped_release unlocked;
    return SweepPlan(simulator(), draft);
  }();
  warn(plan.sample().source->warnings);
  Reporter reporter(on_progress);
  Warnings warnings;
  run_plan(plan, {.output = prepare_output(output, plan.sample()), .run = {.threads = threads}},
           is_resumable, reporter, warnings);
  reporter.raise_if_stopped();
  warn(warnings);
}

}  // namespace

void add_running(py::module_& module) {
  module.def("run", &run_scenario);
  module.def("sweep", &sweep_draft);
  module.def("cpu_quota", [] { return cpu_quota(); });
}

}  // namespace simrun::python
