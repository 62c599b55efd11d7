#include "cli/console/output_path.hpp"

#include <fmt/core.h>

#include "cli/console/console.hpp"
#include "cli/console/open_log.hpp"
#include "engine/core/atomic_file.hpp"
#include "engine/core/error.hpp"
#include "engine/core/names.hpp"
#include "engine/scenario/compile.hpp"

namespace simrun {

std::filesystem::path prepare_output(std::string_view given, std::string_view name,
                                     std::string_view suffix) {
  std::filesystem::path path = given;
  if (given.empty()) path = fmt::format("results/{}{}", as_file_name(name), suffix);
  const std::string extension = lower_case(path.extension().string());
  for (const std::string_view input : {".toml", ".csv", ".gpx", ".json", ".h5"}) {
    if (extension != input || suffix.ends_with(input)) continue;
    throw InputError(fmt::format("{} would hold {} data; give it that ending", path.string(),
                                 suffix.substr(suffix.rfind('.'))));
  }
  remove_abandoned(path);
  return path;
}

std::filesystem::path prepare_output(std::string_view given, const Scenario& scenario,
                                     std::string_view suffix) {
  std::filesystem::path path = prepare_output(given, scenario.name, suffix);
  if (scenario.source->inputs.has_read(path)) {
    throw InputError(fmt::format("{} is an input of this run; name another file", path.string()));
  }
  return path;
}

void keep_result(const std::filesystem::path& path, std::string_view kind) {
  namespace fs = std::filesystem;
  if (kind_of_result(path) != kind) return;
  const fs::path kept = fs::path(path).replace_extension(fmt::format(".last-{}.h5", kind));
  std::error_code error;
  if (!fs::equivalent(path, kept, error)) {
    AtomicFile second(kept);
    fs::remove(second.temporary(), error);
    // A link costs neither time nor disk, but not every file system has them.
    fs::create_hard_link(fs::canonical(path, error), second.temporary(), error);
    if (error && !fs::copy_file(path, second.temporary(), error)) {
      throw SystemError(fmt::format("cannot keep the {} in {} as {}: {}", kind, path.string(),
                                    kept.string(), error.message()));
    }
    second.commit();
  }
  fmt::print(stderr, "the {} in {} is kept as {}\n", kind, printable(path.string()),
             printable(kept.string()));
}

void refuse_unwritable(const std::filesystem::path& path) { const AtomicFile trial(path); }

}  // namespace simrun
