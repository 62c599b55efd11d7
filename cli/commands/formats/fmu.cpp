#include "cli/commands/formats/fmu.hpp"

#include <fmt/core.h>

#include <set>

#include "cli/commands/formats/model_description.hpp"
#include "cli/console/console.hpp"
#include "cli/console/output_path.hpp"
#include "cli/exports/fmi_variables.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/data_folder.hpp"
#include "engine/input/toml.hpp"
#include "engine/input/zip.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/simulation/simulator.hpp"

namespace simrun {
namespace {

// Gives each file that the scenario names a plain name, which any importer can unpack.
void pack_named_files(Node& node, const Inputs& all, Inputs& packed) {
  for (Node& item : node.items) pack_named_files(item, all, packed);
  if (node.key != "file" || node.kind != Node::Kind::Text) return;
  const std::filesystem::path name = node.text;
  std::string plain = "input_" + fmi::as_identifier(name.stem().string());
  if (name.has_extension()) plain += "." + fmi::as_identifier(name.extension().string()).substr(1);
  node.text = packed.add(plain, *all.at(node.text).bytes);
}

// Defaults stay unwritten, so that what derives from a parameter follows when that is set.
Draft packed_draft(Draft draft) {
  for (const std::string_view unused : {"expect", "log", "baseline"}) draft.root.take(unused);
  Draft packed{.root = std::move(draft.root)};
  pack_named_files(packed.root, draft.inputs, packed.inputs);
  return packed;
}

void add_folder(const std::filesystem::path& folder, const std::string& prefix,
                std::vector<ZipEntry>& entries) {
  const std::set<std::filesystem::path> files(std::filesystem::directory_iterator(folder), {});
  for (const std::filesystem::path& file : files) {
    entries.push_back({prefix + file.filename().string(), read_file(file)});
  }
}

void add_binaries(const std::string& identifier, std::vector<ZipEntry>& entries) {
  const std::filesystem::path parts = data_folder() / "fmi";
  if (!std::filesystem::exists(parts / "unit.so")) {
    throw SystemError(fmt::format("cannot find {}; install simrun again, built without sanitizers",
                                  (parts / "unit.so").string()));
  }
  const std::string binaries = "binaries/linux64/";
  entries.push_back({binaries + identifier + ".so", read_file(parts / "unit.so"), true});
  add_folder(parts / "libraries", binaries, entries);
  add_folder(parts / "licenses", "documentation/licenses/", entries);
}

void add_resources(const std::string& toml, const Inputs& inputs, std::vector<ZipEntry>& entries) {
  entries.push_back({fmt::format("resources/{}", fmi::scenario_file), toml});
  bool needs_libzip = false;
  for (const auto& [name, file] : inputs.files()) {
    entries.push_back({"resources/" + name, *file.bytes});
    needs_libzip |= is_zip(*file.bytes);
  }
  if (!needs_libzip) return;
  const std::string need =
      "The scenario reads an xlsx or KMZ file, so the unit needs libzip wherever it runs.";
  print_warning(need + " Save that file as CSV or KML to avoid this.");
  entries.push_back({"documentation/externalDependencies.txt", need + "\n"});
}

}  // namespace

void export_fmu(const ExportRequest& request) {
  const Schema& schema = request.simulator->schema;
  if (schema.models.size() > schema.built_in_models) {
    throw InputError(
        fmt::format("this program cannot export an FMU: a unit holds only simrun's own models, and "
                    "would run without {}",
                    in_quotes(schema.models[schema.built_in_models].name)));
  }
  if (lower_case(std::filesystem::path(request.input).extension().string()) == ".h5") {
    throw InputError(request.input + " is a result, but an FMU is made from a scenario file");
  }
  const Draft draft = read_draft(request.input);
  const Scenario scenario = compile(schema, draft);
  print_warnings(scenario.source->warnings);
  const std::filesystem::path output = prepare_output(request.output, scenario, ".fmu");

  const Draft packed = packed_draft(draft);
  const std::string toml = write_toml(packed.root);
  const std::string identifier = "simrun_" + fmi::as_identifier(scenario.name);
  std::vector<ZipEntry> entries{
      {"modelDescription.xml",
       write_model_description(scenario, identifier, fmi::guid_of(toml, packed.inputs))}};
  add_binaries(identifier, entries);
  add_resources(toml, packed.inputs, entries);
  write_atomically(output, write_zip(entries));
}

}  // namespace simrun
