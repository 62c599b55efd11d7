#include "engine/store/provenance.hpp"

#include <algorithm>

#include "engine/core/error.hpp"
#include "engine/core/version.hpp"
#include "engine/input/toml.hpp"
#include "engine/scenario/compile.hpp"
#include "engine/store/stored_log.hpp"

namespace simrun {

bool is_made_from(const std::filesystem::path& log, const Source& source) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(log, unknown)) return false;
  const auto are_same = [](const auto& a, const auto& b) {
    return a.first == b.first && *a.second.bytes == *b.second.bytes;
  };
  try {
    const StoredLog stored(log.string());
    const Draft draft = stored.draft();
    return stored.header().simrun_version == version() &&
           write_toml(draft.root) == write_toml(parse_toml(source.toml, {})) &&
           std::ranges::equal(draft.inputs.files(), source.inputs.files(), are_same);
  } catch (const InputError&) {
    return false;  // damaged, or no log at all
  }
}

}  // namespace simrun
