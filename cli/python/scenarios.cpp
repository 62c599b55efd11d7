// Scenarios from files and from dicts. A draft holds all its files, so it can be pickled.
#include <fmt/core.h>
#include <sys/mman.h>

#include <cstdio>

#include "cli/python/module.hpp"
#include "engine/input/toml.hpp"

namespace simrun::python {
namespace {

constexpr std::string_view dict_origin = "scenario";

using Settings = std::vector<std::string>;

SweepTable sweep_table(bool is_kept) { return is_kept ? SweepTable::Keep : SweepTable::Drop; }

Draft draft_of_file(const std::string& file, const Settings& settings, bool keeps_sweep) {
  const py::gil_scoped_release unlocked;
  return read_draft(file, settings, sweep_table(keeps_sweep));
}

// The files that a dict names are found from the working folder.
void anchor_paths(Node& node, bool names_files = false) {
  if (names_files && node.kind == Node::Kind::Text && !node.text.starts_with("simrun:")) {
    node.text = std::filesystem::current_path() / node.text;
  }
  for (Node& item : node.items) {
    anchor_paths(item, names_files || item.key == "extends" || item.key == "file" ||
                           item.key.ends_with(".file"));
  }
}

void rename_origin(Node& node, const std::string& file, const Origin& origin) {
  if (node.origin.file && *node.origin.file == file) node.origin = origin;
  for (Node& item : node.items) rename_origin(item, file, origin);
}

// A dict is read as a file that exists only in memory, so that it extends others just as files do.
Draft draft_of_dict(const py::dict& tables, const Settings& settings, bool keeps_sweep) {
  const Origin origin = Origin::named(dict_origin);
  Node root = to_node(tables, origin);
  const py::gil_scoped_release unlocked;
  if (root.find("name") == nullptr) root.set("name", Node::of_text(dict_origin));
  anchor_paths(root);
  const std::string text = write_toml(root);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      fdopen(memfd_create("scenario", MFD_CLOEXEC), "w"), std::fclose);
  if (!file || std::fwrite(text.data(), 1, text.size(), file.get()) != text.size() ||
      std::fflush(file.get()) != 0) {
    throw SystemError("cannot hold the scenario: " + std::generic_category().message(errno));
  }
  const std::string path = fmt::format("/proc/self/fd/{}", fileno(file.get()));
  try {
    Draft draft = read_draft(path, settings, sweep_table(keeps_sweep));
    rename_origin(draft.root, path, origin);
    return draft;
  } catch (const InputError& error) {
    const std::string_view cause = error.what();
    if (!cause.starts_with(path)) throw;
    throw InputError(fmt::format("{}{}", dict_origin, cause.substr(cause.find(": "))));
  }
}

py::tuple pickled(const Draft& draft) {
  py::dict files;
  for (const auto& [name, file] : draft.inputs.files()) {
    files[py::bytes(name)] = py::bytes(*file.bytes);
  }
  return py::make_tuple(to_python(draft.root), files);
}

Draft unpickled(const py::tuple& state) {
  Draft draft{to_node(state[0], Origin::named(dict_origin))};
  for (const auto& [name, bytes] : state[1].cast<py::dict>()) {
    draft.inputs.add(name.cast<std::string>(), bytes.cast<std::string>());
  }
  return draft;
}

std::shared_ptr<Scenario> compiled(const Draft& draft) {
  const py::gil_scoped_release unlocked;
  return std::make_shared<Scenario>(compile(simulator().schema, draft));
}

}  // namespace

void add_scenarios(py::module_& module) {
  py::class_<Draft>(module, "Draft").def(py::pickle(&pickled, &unpickled));
  py::class_<Scenario, std::shared_ptr<Scenario>>(module, "Scenario")
      .def(py::init(&compiled))
      .def("name", [](const Scenario& scenario) { return to_python(scenario.name); })
      .def("text", [](const Scenario& scenario) { return to_python(scenario.source->toml); })
      .def("warn", [](const Scenario& scenario) { warn(scenario.source->warnings); });
  module.def("read_file", &draft_of_file);
  module.def("read_dict", &draft_of_dict);
  module.def("setting", [](const std::string& key, py::handle value) {
    return key + "=" + write_toml_value(to_node(value, Origin::named("set"), key));
  });
}

}  // namespace simrun::python
