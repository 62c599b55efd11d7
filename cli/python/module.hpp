// What the parts of the module simrun._native share. scripts/simrun/_native.pyi declares all that
// it offers, and the Python package around it holds the conveniences.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>

#include "cli/simulation.hpp"
#include "engine/scenario/compile.hpp"

namespace simrun::python {

namespace py = pybind11;

void add_scenarios(py::module_& module);
void add_running(py::module_& module);
void add_simulation(py::module_& module);
void add_batch(py::module_& module);

inline const Simulator& simulator() { return simulator_with<>(); }

/// Converts numbers, text, paths, dicts, lists and arrays. Throws InputError, naming `path`.
Node to_node(py::handle value, const Origin& origin, const std::string& path = "");
py::object to_python(const Node& node);
/// Bytes that are not UTF-8, as a file's name may hold, are replaced.
py::str to_python(std::string_view text);
py::dict to_python(const Outcome& outcome, const Scenario& scenario);

/// The [[event]] table, without a time, that sends that message.
Node to_event(const std::string& message, const py::dict& fields);

/// Issues Python warnings, which throws if the user has made them errors.
void warn(const std::vector<std::string>& lines);

/// Calls `take_piece` without the GIL until it returns false. Between pieces, it throws on Ctrl-C.
void work_in_pieces(const std::function<bool()>& take_piece);

/// An object that Python's threads may all reach. While one works on it without the GIL, the
/// others are refused.
template <class Object>
class Exclusive {
 public:
  template <class... Arguments>
  explicit Exclusive(Arguments&&... arguments) : object_(std::forward<Arguments>(arguments)...) {}

  /// Precondition: the caller holds the GIL, and runs no Python code while it uses the result.
  Object& get() {
    if (is_busy_) throw std::runtime_error("it is being stepped, by another thread");
    return object_;
  }

  /// Works like `work_in_pieces`, and hands the object to `take_piece`.
  void work(auto take_piece) {
    Object& object = get();
    is_busy_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> release(&is_busy_, [](bool* is) { *is = false; });
    work_in_pieces([&] { return take_piece(object); });
  }

 private:
  Object object_;
  bool is_busy_ = false;
};

}  // namespace simrun::python
