// Tells fragments, which are only for `extends`, from scenarios that lack a duration by mistake.
#pragma once

#include "engine/scenario/draft.hpp"

namespace simrun {

struct Schema;

enum class Role : std::uint8_t {
  Scenario,
  Fragment,  ///< It is marked as a fragment, or it has no duration and another file extends it.
  UnusedFragment,  ///< It has no duration, name or events, and no file extends it.
};

class Fragments {
 public:
  /// `files` are all that the command was given.
  Fragments(const Schema& schema, std::vector<std::filesystem::path> files)
      : schema_(schema), files_(std::move(files)) {}

  /// Throws InputError for a fragment with a bad key, and for a scenario without a length.
  Role classify(const std::filesystem::path& file, const Draft& draft);

 private:
  bool is_extended(const std::filesystem::path& file);

  const Schema& schema_;
  std::vector<std::filesystem::path> files_;
  std::vector<Inputs> inputs_;  // of each file; read when first needed
};

/// Throws the InputError for a file without a duration. `sign` names what shows that the file is a
/// scenario, such as "events".
[[noreturn]] void refuse_missing_duration(const Draft& draft, std::string_view sign);

}  // namespace simrun
