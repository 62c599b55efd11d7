// One Simulation.
#include <fmt/core.h>

#include "cli/console/output_path.hpp"
#include "cli/python/module.hpp"

namespace simrun::python {
namespace {

using SharedSimulation = Exclusive<Simulation>;

// So few steps take less time than other threads could make use of.
constexpr Tick ticks_with_gil = 1000;
constexpr Tick ticks_in_piece = 16'384;

Simulation& unfinished(SharedSimulation& shared) {
  Simulation& simulation = shared.get();
  if (!simulation.is_over()) return simulation;
  const std::string failure = simulation.outcome().failure;
  throw InputError(
      fmt::format("the run is over: it {} at {} s{}{}", failure.empty() ? "ended" : "broke down",
                  to_seconds(simulation.tick()), failure.empty() ? "" : "; ", failure));
}

void pass_on_warnings(Simulation& simulation) {
  std::vector<std::string> lines = simulation.take_model_warnings();
  if (simulation.is_over()) {
    const std::string failure = simulation.outcome().failure;
    if (!failure.empty()) lines.push_back("the run broke down: " + failure);
  }
  warn(lines);
}

Tick step_simulation(SharedSimulation& shared, Tick ticks) {
  Simulation& simulation = unfinished(shared);
  Tick taken = 0;
  if (ticks <= ticks_with_gil) {
    taken = simulation.step(ticks);
  } else {
    shared.work([&](Simulation& stepped) {
      taken += stepped.step(std::min(ticks - taken, ticks_in_piece));
      return taken < ticks && !stepped.is_over();
    });
  }
  pass_on_warnings(simulation);
  return taken;
}

void send_to_simulation(SharedSimulation& shared, const std::string& name, const py::dict& fields) {
  const Node event = to_event(name, fields);
  unfinished(shared).send_event(event);
  pass_on_warnings(shared.get());
}

py::list take_outbound(SharedSimulation& shared) {
  py::list messages;
  for (const OutboundMessage& message : shared.get().take_messages()) {
    messages.append(py::make_tuple(message.tick(), message.name(), to_python(message.fields())));
  }
  return messages;
}

py::bytes saved(SharedSimulation& shared) {
  const std::vector<std::byte> bytes = shared.get().save();
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::string write_simulation_log(SharedSimulation& shared, const std::string& file) {
  const Simulation branch = shared.get();
  const py::gil_scoped_release unlocked;
  return branch.write_log(prepare_output(file, branch.scenario())).digest;
}

}  // namespace

void add_simulation(py::module_& module) {
  using Self = SharedSimulation;
  py::class_<Self>(module, "Simulation")
      .def(py::init([](const std::shared_ptr<Scenario>& scenario) {
        require(scenario != nullptr, "a simulation needs a scenario");
        return std::make_unique<Self>(simulator(), scenario);
      }))
      .def("warn", [](Self& self) { pass_on_warnings(self.get()); })
      .def("copy", [](Self& self) { return std::make_unique<Self>(self.get()); })
      .def("step", &step_simulation)
      .def("send", &send_to_simulation)
      .def("tick", [](Self& self) { return self.get().tick(); })
      .def("is_over", [](Self& self) { return self.get().is_over(); })
      .def("signal", [](Self& self, std::string_view name) { return self.get().signal(name); })
      .def("signal_names", [](Self& self) { return self.get().signal_names(); })
      .def("outcome",
           [](Self& self) { return to_python(self.get().outcome(), self.get().scenario()); })
      .def("take_messages", &take_outbound)
      .def("save", &saved)
      .def("restore",
           [](Self& self, std::string_view bytes) {
             self.get().restore(std::as_bytes(std::span(bytes)));
           })
      .def("write_log", &write_simulation_log);
}

}  // namespace simrun::python
