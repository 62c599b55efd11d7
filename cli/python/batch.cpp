// A Batch. Arrays cross as plain buffers, so the module needs no NumPy to build or to load.
#include "engine/simulation/batch.hpp"

#include <fmt/core.h>

#include "cli/python/batch_cases.hpp"
#include "cli/python/module.hpp"
#include "engine/scenario/event_reader.hpp"
#include "models/physics/drive_shortcut.hpp"

namespace simrun::python {
namespace {

using SharedBatch = Exclusive<Batch>;

// Vehicles times ticks. That many take some tens of milliseconds.
constexpr Tick work_in_piece = 2'000'000;

// The memory of a contiguous array whose elements are `Element`s, for as long as this lives.
template <class Element>
class ArrayView {
 public:
  explicit ArrayView(const py::object& array) {
    const int access = std::is_const_v<Element> ? PyBUF_SIMPLE : PyBUF_WRITABLE;
    if (PyObject_GetBuffer(array.ptr(), &view_, access) != 0) throw py::error_already_set();
  }
  ArrayView(const ArrayView&) = delete;
  ArrayView& operator=(const ArrayView&) = delete;
  ~ArrayView() { PyBuffer_Release(&view_); }

  std::span<Element> operator*() const {
    return {static_cast<Element*>(view_.buf), view_.len / sizeof(Element)};
  }

 private:
  Py_buffer view_{};
};

using Indices = ArrayView<const std::size_t>;

std::unique_ptr<SharedBatch> make_batch(const Draft& draft, const py::object& columns,
                                        std::size_t count) {
  const std::optional<Node> table =
      columns.is_none() ? std::optional<Node>() : to_node(columns, Origin::named("cases"));
  std::unique_ptr<SharedBatch> batch;
  {
    const py::gil_scoped_release unlocked;
    batch = std::make_unique<SharedBatch>(
        simulator(),
        table ? cases_of_columns(simulator().schema, draft, *table, count)
              : cases_of_sweep(simulator(), draft),
        drive_shortcut);
  }
  warn(batch->get().scenario(0).source->warnings);
  return batch;
}

Batch& unfinished(SharedBatch& shared) {
  if (shared.get().running() == 0) throw InputError("every case is over; reset some to go on");
  return shared.get();
}

// Returns how often a case has broken down.
std::size_t step_batch(SharedBatch& shared, Tick ticks) {
  const Tick piece = work_in_piece / static_cast<Tick>(unfinished(shared).size());
  shared.work([&](Batch& batch) {
    batch.step(std::min(ticks, piece));
    ticks -= piece;
    return ticks > 0 && batch.running() > 0;
  });
  return shared.get().breakdowns();
}

// `fields` has one dict for all the cases, or one for each.
void send_to_batch(SharedBatch& shared, const py::object& cases, const std::string& name,
                   const py::list& fields) {
  const Indices chosen(cases);
  std::vector<Script> scripts;
  for (const py::handle one : fields) {
    // Which keys a scenario gives is the same in all cases, so the first stands for them.
    scripts.push_back(
        read_lone_event(shared.get().scenario(0), to_event(name, one.cast<py::dict>())));
  }
  std::vector<Envelope> messages;
  for (std::size_t at = 0; at < (*chosen).size(); ++at) {
    const Script& script = scripts.at(scripts.size() == 1 ? 0 : at);
    messages.push_back(Envelope::of(script, script.events[0]));
  }
  unfinished(shared).send(*chosen, messages);
}

// The indices of the signals or summary keys that any case has, by name.
py::dict names_in(const Batch& batch, const std::vector<Quantity>& quantities) {
  ModelSet used;
  for (std::size_t index = 0; index < batch.size(); ++index) used |= batch.scenario(index).used;
  py::dict names;
  for (std::size_t index = 0; index < quantities.size(); ++index) {
    if (used[quantities[index].model]) names[to_python(quantities[index].name)] = index;
  }
  return names;
}

// Fills a row for each case: its tick, and whether it is over.
void read_clocks(SharedBatch& shared, const py::object& table) {
  const ArrayView<std::array<Tick, 2>> rows(table);
  const Batch& batch = shared.get();
  require((*rows).size() == batch.size(), "there is room for each case");
  for (std::size_t index = 0; index < batch.size(); ++index) {
    (*rows)[index] = {batch.tick(index), batch.is_over(index) ? 1 : 0};
  }
}

// Fills a row for each case: the schema's summary, and whether it passed. Returns the failures.
std::map<std::size_t, std::string> read_outcomes(SharedBatch& shared, const py::object& table) {
  const ArrayView<double> cells(table);
  Batch& batch = shared.get();
  const std::size_t width = simulator().schema.summary.size() + 1;
  require((*cells).size() == batch.size() * width, "there is room for each case");
  std::map<std::size_t, std::string> failures;
  for (std::size_t index = 0; index < batch.size(); ++index) {
    const Outcome outcome = batch.outcome(index);
    *std::ranges::copy(outcome.summary, &(*cells)[index * width]).out = outcome.passed() ? 1 : 0;
    if (!outcome.failure.empty()) failures[index] = outcome.failure;
  }
  return failures;
}

}  // namespace

void add_batch(py::module_& module) {
  using Self = SharedBatch;
  using Array = const py::object&;
  module.attr("summary_size") = simulator().schema.summary.size();
  module.attr("max_batch_cases") = max_batch_cases;
  py::class_<Self>(module, "Batch")
      .def(py::init(&make_batch))
      .def("size", [](Self& self) { return self.get().size(); })
      .def("running", [](Self& self) { return self.get().running(); })
      .def("signals", [](Self& self) { return names_in(self.get(), simulator().schema.signals); })
      .def("summary", [](Self& self) { return names_in(self.get(), simulator().schema.summary); })
      .def("step", &step_batch)
      .def("send", &send_to_batch)
      .def("drive",
           [](Self& self, Array cases, Array commands) {
             unfinished(self).command(*Indices(cases), *ArrayView<const std::byte>(commands));
           })
      .def("reset", [](Self& self, Array cases) { self.get().reset(*Indices(cases)); })
      .def("copy", [](Self& self, Array sources,
                      Array cases) { self.get().copy(*Indices(sources), *Indices(cases)); })
      .def("read", [](Self& self, std::size_t signal,
                      Array values) { self.get().read(signal, *ArrayView<double>(values)); })
      .def("read_clocks", &read_clocks)
      .def("read_outcomes", &read_outcomes);
}

}  // namespace simrun::python
