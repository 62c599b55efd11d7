#include "engine/analysis/regression/fragments.hpp"

#include <fmt/core.h>

#include "engine/scenario/compile.hpp"

namespace simrun {

namespace fs = std::filesystem;

Role Fragments::classify(const fs::path& file, const Draft& draft) {
  // A sweep may be what gives the duration.
  const bool has_sweep = draft.root.find("sweep") != nullptr;
  if (has_sweep && !is_marked_fragment(draft) && !is_extended(file)) {
    return Role::Scenario;
  }
  if (!check_as_fragment(schema_, draft)) return Role::Scenario;
  if (is_marked_fragment(draft) || is_extended(file)) return Role::Fragment;
  if (draft.root.find("event") != nullptr) refuse_missing_duration(draft, "events");
  // A name that was taken from the file's stem has no line.
  if (draft.root.find("name")->origin.line != 0) refuse_missing_duration(draft, "a name");
  return Role::UnusedFragment;
}

bool Fragments::is_extended(const fs::path& file) {
  for (std::size_t index = 0; index < files_.size(); ++index) {
    if (index == inputs_.size()) {
      try {
        inputs_.push_back(read_draft(files_[index]).inputs);
      } catch (const InputError&) {
        inputs_.emplace_back();  // The error is reported when that file is tested.
      }
    }
    std::error_code unknown;
    if (inputs_[index].has_read(file) && !fs::equivalent(files_[index], file, unknown)) return true;
  }
  return false;
}

void refuse_missing_duration(const Draft& draft, std::string_view sign) {
  draft.root.refuse("duration_s",
                    fmt::format("is missing from a file with {}; say how long to run, or write "
                                "`fragment = true`, above the first [table]",
                                sign));
}

}  // namespace simrun
