// Python's values as documents, and back.
#include <fmt/core.h>

#include "cli/python/module.hpp"
#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"

namespace simrun::python {
namespace {

[[noreturn]] void refuse_value(const Origin& origin, std::string_view path, std::string_view why) {
  throw InputError(located(origin, path, why));
}

std::string_view utf8_of(py::handle text, const Origin& origin, std::string_view path) {
  Py_ssize_t size = 0;
  const char* bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (bytes != nullptr) return {bytes, static_cast<std::size_t>(size)};
  PyErr_Clear();
  refuse_value(origin, path, "the text is not valid Unicode");
}

Node convert(py::handle value, const Origin& origin, const std::string& path, std::size_t depth) {
  PyObject* object = value.ptr();
  if (PyFloat_Check(object)) return Node::of_float(PyFloat_AS_DOUBLE(object), origin);
  if (PyBool_Check(object)) return Node::of_bool(object == Py_True, origin);
  if (PyUnicode_Check(object)) return Node::of_text(utf8_of(value, origin, path), origin);
  if (PyLong_Check(object)) {
    int overflow = 0;
    const std::int64_t number = PyLong_AsLongLongAndOverflow(object, &overflow);
    if (overflow != 0) refuse_value(origin, path, "the whole number is too large");
    return Node::of_integer(number, origin);
  }
  if (++depth > max_nesting) {
    refuse_value(origin, path, fmt::format("nested over {} deep, the limit", max_nesting));
  }
  // A conversion may run Python code that changes a container, so each is copied before it is read.
  if (PyDict_Check(object)) {
    Node table = Node::table(origin);
    for (const auto& [key, item] : py::reinterpret_steal<py::dict>(PyDict_Copy(object))) {
      if (!PyUnicode_Check(key.ptr())) refuse_value(origin, path, "its keys must be text");
      const std::string_view name = utf8_of(key, origin, path);
      table.items.push_back(convert(item, origin, member_path(path, name), depth));
      table.items.back().key = name;
    }
    return table;
  }
  if (PyList_Check(object) || PyTuple_Check(object) || PyRange_Check(object)) {
    Node array = Node::array(origin);
    for (const py::handle item : py::tuple(py::reinterpret_borrow<py::object>(value))) {
      array.items.push_back(convert(item, origin, element_path(path, array.items.size()), depth));
    }
    return array;
  }
  // NumPy's and pandas's values have the first of these, and paths the second.
  for (const char* method : {"tolist", "__fspath__"}) {
    if (py::hasattr(value, method)) return convert(value.attr(method)(), origin, path, depth);
  }
  refuse_value(origin, path,
               fmt::format("expected a number, text, True, False, a list or a dict, found {}",
                           value.is_none() ? "None" : Py_TYPE(object)->tp_name));
}

}  // namespace

Node to_node(py::handle value, const Origin& origin, const std::string& path) {
  return convert(value, origin, path, 0);
}

Node to_event(const std::string& message, const py::dict& fields) {
  Node event = to_node(fields, Origin::named(message));
  if (event.find("send") != nullptr) throw InputError("send: the message is named already");
  event.set("send", Node::of_text(message, event.origin));
  return event;
}

py::str to_python(std::string_view text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

py::object to_python(const Node& node) {
  switch (node.kind) {
    case Node::Kind::Bool:
      return py::bool_(node.integer != 0);
    case Node::Kind::Integer:
      return py::int_(node.integer);
    case Node::Kind::Float:
      return py::float_(node.number);
    case Node::Kind::Text:
      return to_python(node.text);
    case Node::Kind::Array: {
      py::list list;
      for (const Node& item : node.items) list.append(to_python(item));
      return list;
    }
    default: {
      py::dict table;
      for (const Node& item : node.items) table[to_python(item.key)] = to_python(item);
      return table;
    }
  }
}

py::dict to_python(const Outcome& outcome, const Scenario& scenario) {
  py::dict summary;
  for (std::size_t index = 0; index < outcome.summary.size(); ++index) {
    const Quantity& key = scenario.schema->summary[index];
    if (scenario.has(key)) summary[to_python(key.name)] = outcome.summary[index];
  }
  py::list checks;
  for (std::size_t index = 0; index < outcome.checks.size(); ++index) {
    const CheckResult& result = outcome.checks[index];
    checks.append(
        py::make_tuple(to_python(scenario.checks[index].describe()), result.passed, result.value));
  }
  py::dict all;
  all["status"] = name_of(outcome.status);
  all["passed"] = outcome.passed();
  all["failure"] = to_python(outcome.failure);
  all["ticks"] = outcome.ticks;
  all["digest"] = outcome.digest;
  all["summary"] = summary;
  all["checks"] = checks;
  return all;
}

}  // namespace simrun::python
