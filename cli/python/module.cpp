#include "cli/python/module.hpp"

#include <chrono>

#include "engine/core/version.hpp"

namespace simrun::python {
namespace {

// Taking the GIL can mean waiting for another thread, so it is not done after every piece.
constexpr std::chrono::milliseconds time_between_signal_checks{50};

py::object from_errors(const char* name) { return py::module_::import("simrun.errors").attr(name); }

void translate(std::exception_ptr thrown) {  // NOLINT(performance-*): pybind11 sets the signature.
  const auto raise = [](py::handle kind, std::string_view text) {
    PyErr_SetObject(kind.ptr(), to_python(text).ptr());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const KeyError& error) {
    raise(from_errors("InputError"), error.key + ": " + error.what());
  } catch (const InputError& error) {
    raise(from_errors("InputError"), error.what());
  } catch (const SystemError& error) {
    raise(PyExc_OSError, error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    raise(PyExc_OSError, error.what());
  }
}

}  // namespace

void warn(const std::vector<std::string>& lines) {
  for (const std::string& line : lines) from_errors("warn")(to_python(line));
}

void work_in_pieces(const std::function<bool()>& take_piece) {
  using Clock = std::chrono::steady_clock;
  for (bool has_more = true; has_more;) {
    {
      const py::gil_scoped_release unlocked;
      const Clock::time_point until = Clock::now() + time_between_signal_checks;
      while ((has_more = take_piece()) && Clock::now() < until) {
      }
    }
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }
}

}  // namespace simrun::python

PYBIND11_MODULE(_native, module) {
  using namespace simrun::python;
  py::register_local_exception_translator(translate);
  module.attr("version") = simrun::version();
  add_scenarios(module);
  add_running(module);
  add_simulation(module);
  add_batch(module);
}
